function handle = animatedline(varargin)
    % animatedline(x, y, z, Name, value, ...): a line for addpoints. The points are optional.
    [parent, given] = leading_axes(varargin, nargin > 0);
    first_name = find([cellfun(@ischar, given), true], 1);
    options = given(first_name:end);
    named = find(strcmpi(options, 'MaximumNumPoints'), 1);
    most = [options{named + 1}, Inf];
    options([named, named + 1]) = [];
    handle = duquad_draw(@line, 'Parent', parent, 'XData', [], 'YData', [], 'Color', 'k', ...
                         options{:});
    addproperty('MaximumNumPoints', handle, 'double', most(1));
    if first_name > 1
        addpoints(handle, given{1:first_name - 1});
    end
end
