function [x, fval, exitflag, output, lambda, grad, hessian] = fmincon(varargin)
    % FMINCON  MATLAB's fmincon over Octave's sqp, supplied by DuQuad where Octave has none.
    %
    %   [x, fval, exitflag, output, lambda, grad, hessian] = ...
    %       fmincon(fun, x0, A, b, Aeq, beq, lb, ub, nonlcon, options)
    %   [x, fval, exitflag, output, lambda, grad, hessian] = fmincon(problem)
    %
    %       minimise fun(x)  subject to  A*x <= b,  Aeq*x = beq,  lb <= x <= ub,
    %                                    c <= 0 and ceq = 0,  where [c, ceq] = nonlcon(x)
    %
    %   x is a local minimum, in the shape of x0, which need not be feasible. Further arguments
    %   are passed on to fun and nonlcon, which are called only within the bounds.
    %
    %   exitflag is 1 if the first-order conditions were verified, 2 if progress stopped at a
    %   feasible point, 0 at the iteration limit, -2 if no feasible point was found, and -3 if
    %   the cost fell below ObjectiveLimit. The other options used are MaxIterations,
    %   OptimalityTolerance, ConstraintTolerance, SpecifyObjectiveGradient,
    %   SpecifyConstraintGradient and Display, or their names in optimset.
    %
    %   See also OPTIMOPTIONS, QUADPROG, SQP.
    if nargin == 1 && strcmp(varargin{1}, 'defaults')  % how optimset('fmincon') asks
        x = optimoptions('fmincon');
        return
    end
    p = nonlinear_problem(varargin);
    [x, exitflag, iterations, found] = solve_by_sqp(p);

    output = struct('iterations', iterations, 'funcCount', p.evaluations(), ...
                    'algorithm', 'sqp (Octave''s)', 'message', message(exitflag), ...
                    'constrviolation', found.violation, 'firstorderopt', found.imbalance);
    [fval, lambda, grad] = deal(p.cost(x), found.lambda, found.gradient);
    if nargout > 6
        hessian = differences(@(x) lagrangian_gradient(p, lambda, x), x, p.lb, p.ub, eps^(1 / 4));
        hessian = (hessian + hessian') / 2;
    end
    x = reshape(x, p.shape);
    quiet = any(strcmpi(p.display, {'off', 'none'})) || ...
            (strncmpi(p.display, 'notify', 6) && exitflag > 0);
    if ~quiet
        fprintf('%s\n', output.message);
    end
end

function gradient = lagrangian_gradient(p, lambda, x)
    % Without the linear constraints, which have no curvature.
    gradient = p.gradient(x) + p.jacobian(x)' * [lambda.ineqnonlin; lambda.eqnonlin];
end

function text = message(exitflag)
    texts = {'Found a local minimum that meets the constraints.', ...
             'Progress stopped at a feasible point, which may be a local minimum.', ...
             'Stopped at the limit MaxIterations.', 'Found no feasible point.', ...
             'The problem appears to be unbounded.'};
    text = texts{[1, 2, 0, -2, -3] == exitflag};
end
