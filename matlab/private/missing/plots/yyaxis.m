function yyaxis(varargin)
    % yyaxis left, yyaxis right: two sets of axes on one spot, of which one is made current.
    [parent, side] = leading_axes(varargin, nargin > 1);
    pair = getappdata(parent, 'duquad_yyaxis');
    if isempty(pair) || ~all(isaxes(pair))
        right = axes('Parent', get(parent, 'Parent'), 'Position', get(parent, 'Position'), ...
                     'Color', 'none', 'YAxisLocation', 'right', 'XTick', []);
        pair = [parent, right];
        colours = get(parent, 'ColorOrder');
        for k = 1:2
            colour = colours(min(k, end), :);
            set(pair(k), 'ColorOrder', colour, 'YColor', colour, ...
                'LineStyleOrder', {'-', '--', ':', '-.'});
            if strcmp(get(pair(k), 'NextPlot'), 'replace')
                set(pair(k), 'NextPlot', 'replacechildren');  % a plot must not reset all this
            end
            setappdata(pair(k), 'duquad_yyaxis', pair);
        end
    end
    set(ancestor(parent, 'figure'), 'CurrentAxes', pair(1 + strcmpi(side{1}, 'right')));
end
