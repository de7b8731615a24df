function varargout = frontcon(varargin)
    % The older name of portopt.
    [varargout{1:nargout}] = portopt(varargin{:});
end
