function [zopt, fopt, exitflag, output, lambda1, lambda2] = duquad(varargin)
    % DUQUAD  Solve a convex quadratic program by dual first-order methods.
    %
    %   [zopt, fopt, exitflag, output, lambda1, lambda2] = ...
    %       duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt)
    %
    %       minimise    z'*H*z/2 + c'*z
    %       subject to  lb_hat <= A*z - b <= ub_hat,   lb <= z <= ub
    %
    %   Trailing arguments may be left off, and [] skips one. An absent b or z0
    %   (the starting point) is zero, and an absent bound is no bound. With
    %   neither lb_hat nor ub_hat the rows mean A*z <= b. H and A may be sparse.
    %
    %   opt is a struct with any of these fields (defaults in brackets):
    %     algorithm      [3] 1 DGM last, 2 DGM avg, 3 DFGM last, 4 DFGM avg, and,
    %                    for equalities only, 5 ALM last, 6 ALM avg, 7 FALM last,
    %                    8 FALM avg. 0 chooses a method itself, checks its answer
    %                    and takes a semidefinite H too.
    %     maxiter_outer  [1000] limit on the outer steps
    %     maxiter_inner  [100]  limit on the steps of each inner solve
    %     eps_ds         [1e-3] limit on the change of the dual value
    %     eps_pf         [0.05] limit on the 2-norm of the rows' violation
    %     eps_inner      [1e-6] limit on the change of the inner cost
    %     rho            [1]    penalty of ALM and FALM
    %   Algorithm 0 reads these instead:
    %     eps_abs, eps_rel      [1e-8] tolerances on the residuals and the gap
    %     max_iter, time_limit  [none] limits on the iterations and the seconds
    %
    %   Outputs, with vectors as columns:
    %     zopt, fopt   the answer and its cost
    %     exitflag     1 the stopping test was met, 2 a limit came first; from
    %                  algorithm 0 also -2 infeasible and -3 unbounded
    %     lambda1      multipliers of the rows' upper sides, or of equalities
    %     lambda2      multipliers of the rows' lower sides; 0 for ALM and FALM
    %     output       a struct:
    %       iterations, iterations_inner_tot      outer and inner steps
    %       time, time_tot_inner                  seconds in all, and in inner solves
    %       flag_last_satisfied                   2 if pf was met last, 1 if ds was
    %       niter_feasible_ds, niter_feasible_pf  steps that met eps_ds, and eps_pf
    %       exitflag_inner                        2 if an inner solve hit its limit
    %       num_exceeded_max_niter_inner          how many did
    %       ds_vector, pf_vector                  ds and pf of each outer step
    %       algorithm                             its name
    %       primal_residual, dual_residual, duality_gap
    %                  the true distance from optimality. Look at these: the test
    %                  of algorithms 1 to 8 can be met far from the optimum.
    %       status, method                        from algorithm 0 only
    %
    %   Example:
    %     opt.algorithm = 0;
    %     z = duquad([11 4; 4 22], [3; 4], [1 1; 2 1], [2; 3], [-2; -2], [2; 2], ...
    %                [-1; -2], [0.5; 2], [], opt)
    %
    %   The numerics run in DuQuad for Python. Two environment variables steer that:
    %     DUQUAD_PYTHON    the Python to start; by default the one that holds DuQuad
    %     DUQUAD_HANDOVER  py (inside MATLAB), pipe (Octave), java or file
    %   Errors and warnings have identifiers that begin with duquad:. If something
    %   is amiss, run "duquad doctor" in a terminal.
    %
    %   The interface and algorithms 1 to 8 are those of the DuQuad toolbox by
    %   Sverre Kvamme and Ion Necoara (2014).
    %
    %   See also QUADPROG, DUQUAD_SELFTEST.

    [results, output] = duquad_call('duquad', varargin);
    [zopt, fopt, exitflag, lambda1, lambda2] = results{:};
end
