function varargout = clim(varargin)
    [varargout{1:nargout}] = caxis(varargin{:});
end
