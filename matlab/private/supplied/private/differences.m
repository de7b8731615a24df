function J = differences(f, x, lb, ub, relative_step)
    % The Jacobian of f by differences of second order, one-sided where a bound is in the way.
    at_x = f(x);
    J = zeros(numel(at_x), numel(x));
    for k = find(lb < ub)'
        step = zeros(size(x));
        step(k) = min(relative_step * max(1, abs(x(k))), (ub(k) - lb(k)) / 4);
        if x(k) - step(k) >= lb(k) && x(k) + step(k) <= ub(k)
            J(:, k) = (f(x + step) - f(x - step)) / (2 * step(k));
        else
            step = step * (1 - 2 * (x(k) + step(k) > ub(k)));
            J(:, k) = (4 * f(x + step) - 3 * at_x - f(x + 2 * step)) / (2 * step(k));
        end
    end
end
