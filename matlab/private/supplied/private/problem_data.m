function [H, f, A, b, Aeq, beq, lb, ub] = problem_data(solver, given, n)
    % Arguments that Python has accepted, as doubles, with the constraints at full size.
    % For lsqlin, H and f are C and d.
    given{11} = [];
    if strcmp(solver, 'linprog') || ~all(cellfun('isclass', given(1:8), 'double'))
        given = eight_doubles(solver, given);
    end
    [H, f, A, b, Aeq, beq, lb, ub] = given{1:8};
    A = reshape(A, [], n);
    Aeq = reshape(Aeq, [], n);
    b = b(:);
    beq = beq(:);
    none = Inf(n, 1);
    lb = [lb(:); -none];
    ub = [ub(:); none];
    lb = lb(1:n);
    ub = ub(1:n);
end

function given = eight_doubles(solver, given)
    if isstruct(given{1})
        given = from_struct(solver, given{1});
    elseif strcmp(solver, 'linprog')
        given = [{[]}, given(1:7)];
    end
    given(cellfun('isempty', given)) = {[]};
    given = cellfun(@double, given(1:8), 'UniformOutput', false);
end

function given = from_struct(solver, problem)
    costs = struct('quadprog', {'H', 'f'}, 'linprog', {'', 'f'}, 'lsqlin', {'C', 'd'});
    fields = {costs.(solver), 'Aineq', 'bineq', 'Aeq', 'beq', 'lb', 'ub'};
    given = cell(1, 8);
    for k = find(isfield(problem, fields))
        given{k} = problem.(fields{k});
    end
end
