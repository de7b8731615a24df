function y = nanvar(x, varargin)
    y = duquad_reduce(@var, x, varargin{:}, 'omitnan');
end
