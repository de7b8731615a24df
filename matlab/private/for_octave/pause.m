function varargout = pause(varargin)
    % With no terminal there is no key to wait for, and Octave's pause would wait for ever.
    if nargin > 0 && ~isequal(varargin{1}, Inf)
        [varargout{1:nargout}] = builtin('pause', varargin{:});
    end
end
