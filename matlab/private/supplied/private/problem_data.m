function [H, f, A, b, Aeq, beq, lb, ub] = problem_data(solver, given, n)
    % Arguments that Python has accepted, as doubles of full size. For lsqlin, H and f are C and d.
    if isstruct(given{1})
        given = from_struct(solver, given{1});
    elseif strcmp(solver, 'linprog')
        given = [{[]}, given];
    end
    given{11} = [];
    for k = find(~cellfun('isclass', given(1:8), 'double'))
        if isempty(given{k})
            given{k} = [];
        end
        given{k} = double(given{k});
    end
    [H, f, A, b, Aeq, beq, lb, ub] = given{1:8};
    H = reshape(H, [], n);
    A = reshape(A, [], n);
    Aeq = reshape(Aeq, [], n);
    f = f(:);
    b = b(:);
    beq = beq(:);
    none = Inf(n, 1);
    lb = [lb(:); -none];
    ub = [ub(:); none];
    lb = lb(1:n);
    ub = ub(1:n);
end

function given = from_struct(solver, problem)
    costs = struct('quadprog', {'H', 'f'}, 'linprog', {'', 'f'}, 'lsqlin', {'C', 'd'});
    fields = {costs.(solver), 'Aineq', 'bineq', 'Aeq', 'beq', 'lb', 'ub'};
    given = cell(1, 8);
    for k = find(isfield(problem, fields))
        given{k} = problem.(fields{k});
    end
end
