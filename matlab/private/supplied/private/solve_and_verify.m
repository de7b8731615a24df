function [x, cost, exitflag, output, lambda, residual] = solve_and_verify(solver, given)
    % The answer of Python's quadprog, linprog or lsqlin. Flag 1 stands only if it is verified here.
    [results, output] = duquad_call(solver, given);
    [x, cost, exitflag, ineqlin, eqlin, lower, upper, tolerance, residual] = results{:};
    lambda = struct('ineqlin', ineqlin, 'eqlin', eqlin, 'lower', lower, 'upper', upper);
    if exitflag == 1
        [optimal, feasible] = is_optimal(solver, given, x, lambda, tolerance);
        if ~optimal
            exitflag = stalled_flag(solver, feasible);
            output.message = 'The answer failed the second check of the optimality conditions.';
            warning('duquad:unverified', '%s: %s', solver, output.message);
        end
    elseif isempty(cost)
        [cost, residual] = deal([]);
        if isempty(x)
            x = [];
        end
        if ~strcmp(solver, 'linprog')
            lambda = [];
        end
    end
end

function exitflag = stalled_flag(solver, feasible)
    if strcmp(solver, 'linprog')
        exitflag = -7;
    elseif feasible
        exitflag = 2;
    else
        exitflag = -8;
    end
end
