function [counts, edges, bins] = histcounts(x, varargin)
    % Counts between edges, or in so many even bins. The automatic edges are not MATLAB's.
    if mod(numel(varargin), 2) == 1
        names = {'BinEdges', 'NumBins'};
        varargin = [names(1 + isscalar(varargin{1})), varargin];
    end
    finite = double(x(isfinite(x)));
    limits = [min(finite(:)), max(finite(:)), 0, 1];
    options = struct('binedges', [], 'binwidth', [], 'binlimits', limits(1:2), ...
                     'numbins', ceil(1 + log2(max(1, numel(finite)))), 'normalization', 'count');
    for k = 1:2:numel(varargin)
        options.(lower(varargin{k})) = varargin{k + 1};
    end
    edges = edges_for(options);
    [~, bins] = histc(x, edges);
    bins(bins == numel(edges)) = numel(edges) - 1;  % the last bin has both its edges
    counts = accumarray(reshape(bins(bins > 0), [], 1), 1, [numel(edges) - 1, 1])';
    forms = struct('count', counts, 'probability', counts / numel(x), ...
                   'countdensity', counts ./ diff(edges), ...
                   'pdf', counts ./ diff(edges) / numel(x), ...
                   'cumcount', cumsum(counts), 'cdf', cumsum(counts) / numel(x));
    counts = forms.(lower(options.normalization));
end

function edges = edges_for(options)
    limits = options.binlimits + (diff(options.binlimits) == 0) * [-0.5, 0.5];
    if ~isempty(options.binedges)
        edges = options.binedges(:)';
    elseif ~isempty(options.binwidth)
        steps = limits / options.binwidth;
        edges = options.binwidth * (floor(steps(1)):ceil(steps(2)));
    else
        edges = linspace(limits(1), limits(2), options.numbins + 1);
    end
end
