function [x, fval, exitflag, output, lambda] = quadprog(varargin)
    % QUADPROG  MATLAB's quadprog, supplied by DuQuad where the engine has none.
    %
    %   [x, fval, exitflag, output, lambda] = quadprog(H, f, A, b, Aeq, beq, lb, ub, x0, options)
    %   [x, fval, exitflag, output, lambda] = quadprog(problem)
    %
    %       minimise x'*H*x/2 + f'*x  subject to  A*x <= b,  Aeq*x = beq,  lb <= x <= ub
    %
    %   The solver is Octave's dense active-set method, qp, whatever options.Algorithm says. It
    %   shares nothing with DuQuad's, so that it can serve as a check on them.
    %
    %   exitflag is 1 optimal, 0 iteration limit, -2 infeasible, -3 unbounded, -6 not convex, or
    %   -8 if qp stopped at a point that is not optimal. The options used are MaxIterations,
    %   ConstraintTolerance, OptimalityTolerance and Display. The multipliers satisfy
    %
    %       H*x + f + A'*lambda.ineqlin + Aeq'*lambda.eqlin - lambda.lower + lambda.upper = 0
    %
    %   See also OPTIMOPTIONS, QP, DUQUAD.
    p = read_problem(varargin);
    n = numel(p.f);
    identity = eye(n);
    G = [p.A; -identity; identity];
    h = [p.b; -p.lb; p.ub];
    limit = option(p.options, 'MaxIterations', 'MaxIter', 200 + 10 * (numel(h) + numel(p.beq)));

    curvatures = eig(p.H);
    if any(p.lb > p.ub | p.lb == Inf | p.ub == -Inf) || any(p.b == -Inf)
        [x, exitflag, iterations] = deal(p.x0, -2, 0);
    elseif min(curvatures) < -sqrt(eps) * max(abs(curvatures))
        [x, exitflag, iterations] = deal(p.x0, -6, 0);
    else
        [x, y, v, exitflag, iterations] = solve_by_qp(p.H, p.f, G, h, p.Aeq, p.beq, p.x0, limit);
    end

    [fval, lambda, violation, stationarity] = deal([]);
    if exitflag >= 0
        m = numel(p.b);
        fval = x' * p.H * x / 2 + p.f' * x;
        lambda = struct('ineqlin', y(1:m, :), 'eqlin', v, ...
                        'lower', y(m + (1:n)), 'upper', y(m + n + (1:n)));
        violation = max([0; G * x - h; abs(p.Aeq * x - p.beq)]);
        stationarity = norm(p.H * x + p.f + G' * y + p.Aeq' * v, Inf);
        size_of_rows = norm([1; abs([G; p.Aeq]) * abs(x)], Inf);
        size_of_gradient = norm([1; abs(p.H) * abs(x); p.f], Inf);
        % qp can call an infeasible problem solved. It works to about 1e-8, so no more is asked.
        feasible = max(1e-6, option(p.options, 'ConstraintTolerance', 'TolCon', 0));
        optimal = max(1e-6, option(p.options, 'OptimalityTolerance', 'TolFun', 0));
        if ~(violation <= feasible * size_of_rows)
            exitflag = -2;
        elseif exitflag == 1 && ~(stationarity <= optimal * size_of_gradient)
            exitflag = -8;
        end
    end

    output = struct('iterations', iterations, 'algorithm', 'active-set (Octave''s qp)', ...
                    'constrviolation', violation, 'firstorderopt', stationarity, ...
                    'cgiterations', [], 'linearsolver', 'dense', 'message', message(exitflag));
    if ~any(strcmpi(option(p.options, 'Display', 'Display', 'final'), {'off', 'none'}))
        fprintf('%s\n', output.message);
    end
end

function value = option(options, new_name, old_name, value)
    for name = {old_name, new_name}
        if isfield(options, name{1}) && ~isempty(options.(name{1}))
            value = options.(name{1});
        end
    end
end

function text = message(exitflag)
    texts = {'Found a minimum that meets the constraints.', 'Stopped at the iteration limit.', ...
             'The problem is infeasible.', 'The problem is unbounded.', ...
             'The problem is not convex.', 'Stopped at a point that is not optimal.'};
    text = texts{[1, 0, -2, -3, -6, -8] == exitflag};
end
