function mean_square = mse(errors, targets)
    % mse(errors) or mse(outputs, targets).
    if nargin < 2
        targets = 0;
    end
    mean_square = immse(errors, targets);
end
