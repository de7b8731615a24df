function y = nanstd(x, varargin)
    y = duquad_reduce(@std, x, varargin{:}, 'omitnan');
end
