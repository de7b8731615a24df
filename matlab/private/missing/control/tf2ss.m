function [A, B, C, D] = tf2ss(num, den)
    % The controller canonical form of num/den. Each row of num is one output.
    den = den(find(den, 1):end);
    n = numel(den) - 1;
    num = num(:, find([any(num(:, 1:end - 1), 1), true], 1):end);
    if size(num, 2) > n + 1
        error('duquad:tf2ss', 'tf2ss: the numerator''s degree is above the denominator''s');
    end
    num = [zeros(size(num, 1), n + 1 - size(num, 2)), num] / den(1);
    tail = reshape(den(2:end), 1, n) / den(1);
    A = [-tail(1:min(n, 1), :); eye(n - 1, n)];
    [B, D] = deal(full(eye(n, 1)), num(:, 1));
    C = num(:, 2:end) - D * tail;
end
