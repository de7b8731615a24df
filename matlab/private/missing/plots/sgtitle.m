function varargout = sgtitle(varargin)
    % sgtitle(text, Name, value, ...): one title above all the axes of a figure.
    window = gcf();
    if nargin > 1 && isnumeric(varargin{1})
        window = ancestor(varargin{1}, 'figure');
        varargin(1) = [];
    end
    current = get(window, 'CurrentAxes');
    delete(findall(window, 'Tag', 'sgtitle'));
    band = axes('Parent', window, 'Position', [0, 0.95, 1, 0.05], 'Visible', 'off', ...
                'Tag', 'sgtitle', 'HandleVisibility', 'off');
    handle = duquad_draw(@text, 0.5, 0.5, varargin{1}, 'Parent', band, 'FontSize', 13, ...
                         'HorizontalAlignment', 'center', varargin{2:end});
    set(window, 'CurrentAxes', current);
    varargout = repmat({handle}, 1, nargout);
end
