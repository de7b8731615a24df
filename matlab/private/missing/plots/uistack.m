function uistack(handles, place)
    % Draw these at the 'top' or the 'bottom' of their axes.
    if nargin < 2 || ~any(strcmpi(place, {'top', 'bottom'}))
        error('duquad:uistack', 'uistack: in Octave, the place must be ''top'' or ''bottom''');
    end
    parent = get(handles(1), 'Parent');
    children = get(parent, 'Children');  % from the top down
    [~, order] = sort(ismember(children, handles) == strcmpi(place, 'bottom'));
    set(parent, 'Children', children(order));
end
