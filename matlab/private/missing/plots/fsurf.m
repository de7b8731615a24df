function varargout = fsurf(f, varargin)
    % fsurf(f, limits, Name, value, ...): the surface z = f(x, y).
    [x, y, z, options] = on_grid(f, varargin);
    [varargout{1:nargout}] = duquad_draw(@surf, x, y, z, options{:});
end
