function window = waitbar(varargin)
    % Where nobody sees it, an empty window for the script to close. Octave 9 crashes on its own.
    if nargin > 1 && isnumeric(varargin{2})
        window = varargin{2};
    elseif nargin == 1 && ~isempty(findall(0, 'Tag', 'waitbar'))
        window = max(findall(0, 'Tag', 'waitbar'));
    else
        current = get(0, 'CurrentFigure');
        window = figure('IntegerHandle', 'off', 'HandleVisibility', 'callback', 'Tag', 'waitbar');
        set(0, 'CurrentFigure', current);
    end
end
