function [deviations, correlations] = cov2corr(covariances)
    deviations = sqrt(diag(covariances))';
    correlations = covariances ./ (deviations' * deviations);
end
