function varargout = suptitle(varargin)
    [varargout{1:nargout}] = sgtitle(varargin{:});
end
