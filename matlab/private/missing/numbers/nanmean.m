function y = nanmean(x, varargin)
    y = duquad_reduce(@mean, x, varargin{:}, 'omitnan');
end
