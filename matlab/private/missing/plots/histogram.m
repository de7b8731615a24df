function varargout = histogram(varargin)
    % histogram(x, bins, Name, value, ...): bars for histcounts, with Values and BinEdges to read.
    [parent, given] = leading_axes(varargin, nargin > 1);
    count = 2 - mod(numel(given), 2);
    pairs = reshape(given(count + 1:end), 2, []);
    binning = ~cellfun('isempty', regexpi(pairs(1, :), '^(Bin|NumBins|Normal)', 'once'));
    [values, edges] = histcounts(given{1:count}, pairs{:, binning});
    [left, right] = deal(edges(1:end - 1), edges(2:end));
    colours = get(newplot(parent), 'ColorOrder');
    colour = colours(1 + mod(numel(get(parent, 'Children')), size(colours, 1)), :);
    handle = duquad_draw(@patch, [left; left; right; right], [0; 1; 1; 0] * values, colour, ...
                         'Parent', parent, pairs{:, ~binning});
    addproperty('Values', handle, 'any', values);
    addproperty('BinEdges', handle, 'any', edges);
    varargout = repmat({handle}, 1, nargout);
end
