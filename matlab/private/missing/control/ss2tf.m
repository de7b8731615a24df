function [num, den] = ss2tf(A, B, C, D, input)
    % The transfer function from one input. Each row of num is one output.
    if nargin < 5
        input = 1;
    end
    den = poly(A);
    D = D + zeros(size(C, 1), size(B, 2));
    num = zeros(size(C, 1), numel(den));
    for k = 1:size(C, 1)
        num(k, :) = poly(A - B(:, input) * C(k, :)) + (D(k, input) - 1) * den;
    end
end
