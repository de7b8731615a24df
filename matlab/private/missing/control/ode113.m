function varargout = ode113(varargin)
    % Another method for the same equations, to the same tolerances.
    [varargout{1:nargout}] = ode45(varargin{:});
end
