function y = rms(x, varargin)
    y = sqrt(duquad_reduce(@mean, abs(x).^2, varargin{:}));
end
