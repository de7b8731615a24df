function [x, resnorm, residual, exitflag, output, lambda] = lsqlin(varargin)
    % LSQLIN  MATLAB's lsqlin, supplied by DuQuad where the engine has none.
    %
    %   [x, resnorm, residual, exitflag, output, lambda] = ...
    %       lsqlin(C, d, A, b, Aeq, beq, lb, ub, x0, options)
    %   [x, resnorm, residual, exitflag, output, lambda] = lsqlin(problem)
    %
    %       minimise norm(C*x - d)^2 / 2  subject to  A*x <= b,  Aeq*x = beq,  lb <= x <= ub
    %
    %   residual is C*x - d and resnorm its squared norm. The solver, its flags and options and
    %   the multipliers are those of quadprog.
    %
    %   See also QUADPROG, OPTIMOPTIONS.
    if nargin == 1 && strcmp(varargin{1}, 'defaults')  % how optimset('lsqlin') asks
        x = optimoptions('lsqlin');
    else
        [x, resnorm, exitflag, output, lambda, residual] = solve_and_verify('lsqlin', varargin);
    end
end
