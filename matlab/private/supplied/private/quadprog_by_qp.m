function [x, fval, exitflag, output, lambda] = quadprog_by_qp(given)
    % quadprog by Octave's qp, as an outside opinion. Python only checks the arguments.
    settings = duquad_call('quadprog_by_qp', given);
    [n, limit, tolerance, tell_success, tell_failure] = settings{:};
    [H, f, A, b, Aeq, beq, lb, ub] = problem_data('quadprog', given, n);
    H = full([H; zeros(n * isempty(H), n)]);
    f = full([f(:); zeros(n * isempty(f), 1)]);
    G = full([A; -eye(n); eye(n)]);
    h = full([b; -lb; ub]);
    [x, y, v, exitflag, iterations] = ...
        solve_by_qp((H + H') / 2, f, G, h, full(Aeq), full(beq), limit);

    [fval, lambda, violation, stationarity] = deal([]);
    if exitflag >= 0
        m = numel(b);
        fval = x' * H * x / 2 + f' * x;
        lambda = struct('ineqlin', y(1:m, :), 'eqlin', v, ...
                        'lower', y(m + (1:n)), 'upper', y(m + n + (1:n)));
        violation = max([0; G * x - h; abs(Aeq * x - beq)]);
        stationarity = norm((H + H') * x / 2 + f + G' * y + Aeq' * v, Inf);
        if is_optimal('quadprog', given, x, lambda, tolerance)
            exitflag = 1;
        elseif exitflag == 1 || isempty(limit)
            exitflag = -8;
        end
    end
    if exitflag < 0
        [x, fval, lambda] = deal([]);
    end

    output = struct('iterations', iterations, 'algorithm', 'active-set (Octave''s qp)', ...
                    'message', message(exitflag), 'constrviolation', violation, ...
                    'firstorderopt', stationarity, 'cgiterations', [], 'linearsolver', 'dense');
    if tell_success || (tell_failure && exitflag ~= 1)
        fprintf('%s\n', output.message);
    end
end

function text = message(exitflag)
    texts = {'Found a minimum that meets the constraints.', 'Stopped at the iteration limit.', ...
             'The problem is infeasible.', 'The problem is unbounded.', ...
             'The problem is not convex.', ...
             'Octave''s qp found no answer, which does not mean that there is none.'};
    text = texts{[1, 0, -2, -3, -6, -8] == exitflag};
end
