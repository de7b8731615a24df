function covariances = corr2cov(deviations, correlations)
    if nargin < 2
        correlations = eye(numel(deviations));
    end
    covariances = (deviations(:) * deviations(:)') .* correlations;
end
