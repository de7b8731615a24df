function smoothed = smooth(values, span, method)
    % smooth(y) and smooth(y, span): a moving average, whose window narrows towards the ends.
    if nargin < 2
        span = 5;
    end
    if ~(isscalar(span) && span >= 1) || (nargin > 2 && ~strcmpi(method, 'moving'))
        error('duquad:smooth', 'smooth: in Octave, only smooth(y, span), with a span of 1 or more');
    end
    n = numel(values);
    reach = min(floor((span - 1) / 2), min(0:n - 1, n - 1:-1:0));
    smoothed = arrayfun(@(k) mean(values(k - reach(k):k + reach(k))), (1:n)');
end
