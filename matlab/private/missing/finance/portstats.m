function [risk, expected] = portstats(means, covariances, weights)
    % The standard deviation and the mean return of each row of weights; by default equal ones.
    if nargin < 3
        weights = ones(1, numel(means)) / numel(means);
    end
    risk = sqrt(max(0, sum((weights * covariances) .* weights, 2)));
    expected = weights * means(:);
end
