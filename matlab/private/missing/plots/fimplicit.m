function varargout = fimplicit(f, varargin)
    % fimplicit(f, limits, style, Name, value, ...): the curve f(x, y) = 0, as one line.
    [x, y, z, options] = on_grid(f, varargin);
    points = contourc(x, y, z, [0, 0]);
    k = 1;
    while k <= size(points, 2)  % each piece begins with its level and its length
        next = k + points(2, k) + 1;
        points(:, k) = NaN;
        k = next;
    end
    [varargout{1:nargout}] = duquad_draw(@plot, points(1, :), points(2, :), options{:});
end
