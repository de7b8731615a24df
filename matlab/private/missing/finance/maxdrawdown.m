function [drop, span] = maxdrawdown(prices)
    % Each column's largest fall from a peak, as a fraction, and the rows where it begins and ends.
    if isrow(prices)
        prices = prices';
    end
    [peaks, peak_rows] = cummax(prices);
    [drop, last] = max(1 - prices ./ peaks);
    span = [peak_rows(sub2ind(size(prices), last, 1:numel(last))); last];
end
