function pause(varargin)
    if nargin == 0
        error('stand-in: a real MATLAB may hang in pause');
    end
    builtin('pause', varargin{:});
end
