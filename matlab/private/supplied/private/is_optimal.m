function [optimal, feasible] = is_optimal(solver, given, x, lambda, tolerance)
    % The optimality conditions of quadprog, linprog or lsqlin, on the caller's own arguments.
    n = numel(x);
    [H, f, A, b, Aeq, beq, lb, ub] = problem_data(solver, given, n);
    % The gradient of the cost is curvature + slope.
    curvature = 0 * x;
    slope = curvature;
    if strcmp(solver, 'lsqlin')
        curvature = H' * (H * x);
        slope = -(H' * f);
    else
        if ~isempty(H)
            curvature = (H * x + H' * x) / 2;
        end
        if ~isempty(f)
            slope = f;
        end
    end
    % Sums that are taken in another order than the solver's need some room.
    tolerance = max(10 * tolerance, 1e-6);
    rounding = 1e-12;

    limits = [b; beq; -beq; -lb; ub];
    on_equalities = Aeq * x;
    excess = [A * x; on_equalities; -on_equalities; -x; x] - limits;
    allowed = tolerance * (1 + abs(limits));
    feasible = all(excess <= allowed) || ...
               all(excess <= allowed + rounding * [abs([A; Aeq; Aeq]) * abs(x); 0 * [x; x]]);

    y = lambda.ineqlin;
    v = lambda.eqlin;
    forces = [curvature, slope, A' * y, Aeq' * v, lambda.upper - lambda.lower];
    imbalance = norm(sum(forces, 2), 'inf');
    allowed = tolerance * (1 + norm(forces(:), 'inf'));
    stationary = imbalance <= allowed || ...
                 imbalance <= allowed + rounding * max(curvature_terms(solver, H, x));

    multipliers = [y; v .* (v > 0); -v .* (v < 0); lambda.lower; lambda.upper];
    limits(multipliers == 0) = 0;
    gap = [x' * curvature, x' * slope, limits' * multipliers];  % these sum to the duality gap
    allowed = tolerance * (1 + norm(gap, 'inf'));
    no_gap = abs(sum(gap)) <= allowed || ...
             abs(sum(gap)) <= allowed + rounding * (abs(x)' * curvature_terms(solver, H, x) + ...
                                                    abs(limits)' * multipliers);

    optimal = feasible && stationary && no_gap && all(multipliers >= 0 & abs(limits) < Inf);
end

function sizes = curvature_terms(solver, H, x)
    % For each entry of the curvature, the sum of its terms' sizes, which sets its rounding error.
    sizes = abs(H) * abs(x);
    if strcmp(solver, 'lsqlin') || isempty(H)
        sizes = abs(H)' * sizes;
    end
end
