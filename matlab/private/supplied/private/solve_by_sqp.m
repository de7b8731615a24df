function [x, exitflag, iterations, found] = solve_by_sqp(p)
    % sqp often stops early, and its verdict is unreliable. So the conditions are checked here,
    % and it is started afresh while that helps, from a feasible point if it has lost feasibility.
    require_octaves('sqp');
    require_octaves('qp');
    [x, iterations] = deal(p.x0, 0);
    if ~p.linear_part_is_feasible
        [exitflag, found] = deal(-2, first_order_conditions(p, x));
        return
    end
    if ~isfinite(p.cost(x)) || ~all(isfinite(p.gradient(x)))
        x = nudged(p, x, 1);
    end
    if ~isfinite(p.cost(x))
        error('duquad:fmincon', 'fmincon: fun is not finite and real at x0; expected a number');
    end
    found = first_order_conditions(p, x);
    allowed = p.optimality * max(1, norm(found.gradient, Inf));
    [start, cost, setbacks] = deal(x, p.cost(x), 0);
    while true
        leg = min(p.limit - iterations, 50 + 5 * numel(x));
        [next, steps] = run_sqp(p, p.cost, p.gradient, start, true, leg);
        next = corrected(p, next);
        iterations = iterations + max(steps, 1);
        [next_cost, at_next] = deal(p.cost(next), first_order_conditions(p, next));
        before = max(found.violation, p.feasibility);
        after = max(at_next.violation, p.feasibility);
        settled = after == before && cost - next_cost <= p.optimality * abs(cost);
        if after < before || (after == before && next_cost <= cost)
            [x, cost, found] = deal(next, next_cost, at_next);
        end
        setbacks = setbacks + (after > p.feasibility && (steps < leg || after > before / 2));
        feasible = found.violation <= p.feasibility;
        if iterations >= p.limit || setbacks == 5 || ...
           (feasible && (settled || cost < p.lowest || found.imbalance <= p.optimality))
            break
        end
        start = next;
        if after > p.feasibility
            start = restored(p, next, setbacks - 1);
        end
    end

    % As in MATLAB, the tolerance is relative to the gradient at the start.
    optimal = feasible && found.imbalance <= allowed;
    flags = [-3, 1, 0, 2, -2];
    exitflag = flags(find([feasible && cost < p.lowest, optimal, iterations >= p.limit, ...
                           feasible, true], 1));
end

function x = corrected(p, x)
    % Newton steps onto the nonlinear constraints, which sqp's subproblems meet only to 1e-7.
    for k = 1:3
        [values, J, miss] = deal(p.nonlinear(x), p.jacobian(x), norm(misses(p, x)));
        if miss == 0 || ~all(isfinite([values; J(:)]))
            return
        end
        is_c = (1:numel(values))' <= p.inequalities;
        rows = {[p.A; J(is_c, :)], [p.b - p.A * x; -values(is_c, :)], ...
                [p.Aeq; J(~is_c, :)], [p.beq - p.Aeq * x; -values(~is_c, :)]};
        metric = diag(max(abs(x), 1).^-2);
        step = duquad_call('quadprog', [{metric, 0 * x}, rows, {p.lb - x, p.ub - x, [], quiet()}]);
        if step{3} ~= 1 || norm(misses(p, x + step{1})) >= miss
            return
        end
        x = min(max(x + step{1}, p.lb), p.ub);
    end
end

function x = restored(p, x, boldness)
    % Minimise the squared violation of the nonlinear constraints.
    if boldness > 0
        x = nudged(p, x, boldness);
    end
    x = run_sqp(p, @(x) sum(misses(p, x).^2) / 2, @(x) p.jacobian(x)' * misses(p, x), x, false, 50);
end

function values = misses(p, x)
    values = p.nonlinear(x);
    values(1:p.inequalities) = max(values(1:p.inequalities), 0);
end

function x = nudged(p, x, boldness)
    % Off a bound, or a point of symmetry, where derivatives are infinite or vanish.
    room = min(0.01 * (1 + abs(x)), (p.ub - p.lb) / 4);
    x = x + boldness^2 * room .* sin(boldness * (1:numel(x))');
    x = min(max(x, p.lb + room), p.ub - room);
end

function [x, steps] = run_sqp(p, cost, gradient, x, with_nonlinear, limit)
    % sqp knows nothing of scale. It gets variables u = x ./ unit of size 1 or less, and a cost and
    % constraints whose gradients have length 1.
    unit = max(abs(x), 1);
    weight = 1 / max(norm(gradient(x) .* unit, Inf), sqrt(realmin));
    [equalities, inequalities] = constraints_for_sqp(p, x, unit, with_nonlinear);
    before = warning('off', 'Octave:SQP-QP-subproblem');
    restore = onCleanup(@() warning(before));
    steps = -1;
    try
        sqp(x ./ unit, {@(u) weight * cost(unit .* u), @note_step}, equalities, inequalities, ...
            [], [], limit + 1);
    catch failure
        if any(strcmp({failure.stack.file}, p.file))  % in the user's functions, and not in sqp
            rethrow(failure);
        end
    end

    function g = note_step(u)
        % sqp takes the gradient at each iterate, which so outlasts an error in its subproblem.
        if all(isfinite(u))
            x = min(max(unit .* u, p.lb), p.ub);
        end
        steps = steps + 1;
        g = weight * unit .* gradient(unit .* u);
    end

end
