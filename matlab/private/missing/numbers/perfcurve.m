function [false_rate, true_rate, thresholds, area] = perfcurve(labels, scores, positive)
    % The ROC curve of a classifier's scores, and the area under it. It takes no options.
    known = ~isnan(scores(:));
    is_positive = ismember(labels(known), positive);
    [levels, ~, level_of] = unique(-scores(known));
    rate = @(chosen) [0; cumsum(accumarray(level_of(:), double(chosen(:))))] / nnz(chosen);
    [false_rate, true_rate] = deal(rate(~is_positive), rate(is_positive));
    thresholds = -[levels(1); levels(:)];
    area = trapz(false_rate, true_rate);
end
