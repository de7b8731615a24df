function [Ad, Bd] = c2d(A, B, period)
    % [Ad, Bd] = c2d(A, B, period): x' = Ax + Bu in discrete time, with u held for each period.
    if nargin ~= 3 || ~isnumeric(period) || ~issquare(A) || size(B, 1) ~= size(A, 1)
        error('duquad:c2d', 'c2d: expected a model, or a square A, a B with as many rows, a period');
    end
    [n, m] = size(B);
    both = expm(full([A, B; zeros(m, n + m)]) * period);
    [Ad, Bd] = deal(both(1:n, 1:n), both(1:n, n + 1:end));
end
