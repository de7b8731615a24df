function layout = tiledlayout(varargin)
    % tiledlayout(rows, columns) or tiledlayout('flow'): a grid for nexttile. What it returns is
    % hidden axes round the grid, which take a shared title and labels. Spacing is Octave's.
    if nargin > 2 && all(cellfun(@isnumeric, varargin(1:3))) || ...
       nargin > 1 && isnumeric(varargin{1}) && ischar(varargin{2})
        figure(varargin{1});
        varargin(1) = [];
    end
    shape = 'flow';
    if ~isempty(varargin) && isnumeric(varargin{1})
        shape = [varargin{1:2}];
    elseif ~isempty(varargin) && any(strcmp(varargin{1}, {'vertical', 'horizontal'}))
        shape = varargin{1};
    end
    clf();
    layout = axes('Position', [0.08, 0.07, 0.87, 0.85], 'Visible', 'off', 'Tag', 'tiledlayout', ...
                  'HandleVisibility', 'off', 'UserData', struct('shape', shape, 'tiles', []));
    set(cell2mat(get(layout, {'Title', 'XLabel', 'YLabel'})), 'Visible', 'on');
    addproperty('TileSpacing', layout, 'string', 'loose');
    addproperty('Padding', layout, 'string', 'loose');
    set(gcf(), 'CurrentAxes', []);
end
