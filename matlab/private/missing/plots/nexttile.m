function varargout = nexttile(varargin)
    % nexttile, nexttile(number), nexttile([rows, columns]) or both: axes in the tiledlayout.
    layout = findall(gcf(), 'Tag', 'tiledlayout');
    if nargin > 0 && isscalar(varargin{1}) && isaxes(varargin{1})
        layout = varargin{1};
        varargin(1) = [];
    elseif isempty(layout)
        layout = tiledlayout('flow');
    end
    grid = get(layout, 'UserData');  % its tiles hold the handle of the axes on each, or 0
    place = [varargin{cellfun(@isscalar, varargin)}, find([grid.tiles, 0] == 0, 1)];
    span = [varargin{~cellfun(@isscalar, varargin)}, 1, 1];
    if place(1) > numel(grid.tiles) || ~isaxes(grid.tiles(place(1)))
        [~, columns] = size_of(grid.shape, place(1));
        covered = place(1) + (0:span(1) - 1)' * columns + (0:span(2) - 1);
        grid.tiles(covered(:)) = axes('Parent', get(layout, 'Parent'));
        set(layout, 'UserData', grid);
        arrange(grid);
    end
    axes(grid.tiles(place(1)));
    varargout = repmat({gca()}, 1, nargout);
end

function [rows, columns] = size_of(shape, count)
    if ischar(shape)
        across = struct('vertical', 1, 'horizontal', count, 'flow', floor(sqrt(count + 1)));
        shape = [ceil(count / across.(shape)), across.(shape)];
    end
    [rows, columns] = deal(shape(1), shape(2));
end

function arrange(grid)
    [rows, columns] = size_of(grid.shape, numel(grid.tiles));
    step = [0.87 / columns, 0.85 / rows];
    for tile = unique(grid.tiles(isaxes(grid.tiles)))
        [column, row] = ind2sub([columns, rows], find(grid.tiles == tile));
        corner = [0.08, 0.07] + step .* ([min(column) - 1, rows - max(row)] + [0.12, 0.16]);
        extent = step .* ([max(column) - min(column), max(row) - min(row)] + [0.82, 0.7]);
        set(tile, 'Position', [corner, extent]);
    end
end
