function [H, c, A, b] = make_problem(n, m)
    % A strictly convex QP from formulas, since each engine has its own random numbers.
    M = sin((1:n)' * (1:n));
    H = M' * M / n + eye(n);
    c = 3 * cos(1:n)';
    A = cos((1:m)' * (1:n).^2);
    b = sin(1:m)' / 2;
end
