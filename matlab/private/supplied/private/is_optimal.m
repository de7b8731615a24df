function [optimal, feasible] = is_optimal(solver, given, x, lambda, tolerance)
    % The optimality conditions of quadprog, linprog or lsqlin, on the caller's own arguments.
    % They are written in few operations, since Octave spends microseconds on each.
    [H, f, A, b, Aeq, beq, lb, ub] = problem_data(solver, given, numel(x));
    y = lambda.ineqlin;
    % The terms of the Lagrangian's gradient, side by side.
    forces = [A' * y, Aeq' * lambda.eqlin, lambda.upper - lambda.lower];
    if strcmp(solver, 'lsqlin')
        H = reshape(H, [], numel(x));
        forces = [forces, H' * [H * x, -f(:)]];
    elseif isempty(H)
        forces = [forces, reshape(f, numel(x), [])];
    else
        forces = [forces, reshape(f, numel(x), []), (H * x + H' * x) / 2];
    end
    limits = [b; -lb; ub];
    excess = max([A * x; -x; x] - limits, -1e300);  % so that no limit times no multiplier is 0
    multipliers = [y; lambda.lower; lambda.upper];

    % Stationarity, complementarity, the multipliers' signs, and feasibility.
    errors = [norm(sum(forces, 2), 'inf'); abs(multipliers' * excess); -min(multipliers); ...
              excess; abs(Aeq * x - beq)];
    sizes = abs([norm(forces, 'inf'); norm(x' * forces, 'inf'); 0; limits; beq]);
    allowed = (1e-6 + 10 * tolerance) * (1 + sizes);
    optimal = all(errors <= allowed);
    feasible = optimal;
    if ~optimal
        met = errors <= allowed + rounding(solver, H, A, Aeq, x, lambda, errors(1));
        [optimal, feasible] = deal(all(met), all(met(4:end)));
    end
end

function room = rounding(solver, H, A, Aeq, x, lambda, imbalance)
    % A sum of large terms that cancel is known only to a fraction of their sizes.
    [H, A, Aeq, x] = deal(abs(H), abs(A), abs(Aeq), abs(x));
    terms = A' * lambda.ineqlin + Aeq' * abs(lambda.eqlin);
    if strcmp(solver, 'lsqlin')
        terms = terms + H' * (H * x);
    elseif ~isempty(H)
        terms = terms + H * x;
    end
    room = 1e-12 * [max(terms); x' * terms; 0; A * x; x; x; Aeq * x];
    room(2) = room(2) + sum(x) * imbalance;  % the solver bounds the duality gap, which has this too
end
