function [x, fval, exitflag, output, lambda] = quadprog(varargin)
    % QUADPROG  MATLAB's quadprog, supplied by DuQuad where the engine has none.
    %
    %   [x, fval, exitflag, output, lambda] = quadprog(H, f, A, b, Aeq, beq, lb, ub, x0, options)
    %   [x, fval, exitflag, output, lambda] = quadprog(problem)
    %
    %       minimise x'*H*x/2 + f'*x  subject to  A*x <= b,  Aeq*x = beq,  lb <= x <= ub
    %
    %   DuQuad's default solver finds the answer, whatever options.Algorithm says, and
    %   output.algorithm names its method. That is none of the algorithms 1 to 8 of duquad, so this
    %   is a fair check on them. Flag 1 is given only once the optimality conditions have been
    %   verified here, outside Python. After setenv('DUQUAD_QUADPROG', 'qp'), Octave's qp solves.
    %
    %   exitflag is 1 optimal, 0 iteration limit, -2 infeasible, -3 unbounded, -6 not convex, and
    %   2 or -8 if progress stopped at a feasible or an infeasible point. The options used are
    %   MaxIterations, ConstraintTolerance, OptimalityTolerance and Display. The multipliers satisfy
    %
    %       H*x + f + A'*lambda.ineqlin + Aeq'*lambda.eqlin - lambda.lower + lambda.upper = 0
    %
    %   See also OPTIMOPTIONS, LINPROG, LSQLIN, DUQUAD.
    if nargin == 1 && strcmp(varargin{1}, 'defaults')  % how optimset('quadprog') asks
        x = optimoptions('quadprog');
    elseif strcmp(getenv('DUQUAD_QUADPROG'), 'qp')
        [x, fval, exitflag, output, lambda] = quadprog_by_qp(varargin);
    else
        [x, fval, exitflag, output, lambda] = solve_and_verify('quadprog', varargin);
    end
end
