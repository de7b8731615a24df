function [x, fval, exitflag, output, lambda] = linprog(varargin)
    % LINPROG  MATLAB's linprog, supplied by DuQuad where the engine has none.
    %
    %   [x, fval, exitflag, output, lambda] = linprog(f, A, b, Aeq, beq, lb, ub, options)
    %   [x, fval, exitflag, output, lambda] = linprog(f, A, b, Aeq, beq, lb, ub, x0, options)
    %   [x, fval, exitflag, output, lambda] = linprog(problem)
    %
    %       minimise f'*x  subject to  A*x <= b,  Aeq*x = beq,  lb <= x <= ub
    %
    %   exitflag is 1 optimal, 0 iteration limit, -2 infeasible, -3 unbounded, and -7 if progress
    %   stopped. With -2 and -3, x and fval are []. The solver, its options and the multipliers
    %   are those of quadprog. Of several optimal points, x is a vertex, as with a simplex method.
    %
    %   See also QUADPROG, OPTIMOPTIONS.
    if nargin == 1 && strcmp(varargin{1}, 'defaults')  % how optimset('linprog') asks
        x = optimoptions('linprog');
    else
        [x, fval, exitflag, output, lambda] = solve_and_verify('linprog', varargin);
    end
end
