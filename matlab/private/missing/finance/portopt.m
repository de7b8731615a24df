function [risk, expected, weights] = portopt(means, covariances, count, targets)
    % The efficient portfolios without short sales: count of them, or those with these returns.
    if nargin < 3 || isempty(count)
        count = 10;
    end
    n = numel(means);
    least_risk = @(rows, sides) quadprog(covariances, zeros(n, 1), [], [], rows, sides, ...
                                         zeros(n, 1), [], [], struct('Display', 'off'));
    if nargin < 4 || isempty(targets)
        targets = linspace(means(:)' * least_risk(ones(1, n), 1), max(means), count);
    elseif any(targets > max(means) | targets < min(means))
        error('duquad:portopt', 'portopt: each return must lie between those of the assets');
    end
    weights = zeros(numel(targets), n);
    for k = 1:numel(targets)
        weights(k, :) = least_risk([ones(1, n); means(:)'], [1; targets(k)]);
    end
    [risk, expected] = portstats(means, covariances, weights);
    if nargout == 0
        plot(risk, expected);
    end
end
