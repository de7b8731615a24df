function varargout = fcontour(f, varargin)
    % fcontour(f, limits, style, Name, value, ...): the level curves of f(x, y).
    [x, y, z, options] = on_grid(f, varargin);
    [~, handle] = duquad_draw(@contour, x, y, z, options{:});
    varargout = repmat({handle}, 1, nargout);
end
