function p = read_problem(given)
    % The arguments of quadprog, in either calling form, as full arrays of checked sizes.
    names = {'H', 'f', 'A', 'b', 'Aeq', 'beq', 'lb', 'ub', 'x0', 'options'};
    if isscalar(given) && isstruct(given{1})
        problem = given{1};
        fields = [{'H', 'f', 'Aineq', 'bineq'}, names(5:end)];
        given = cell(1, 10);
        for k = find(isfield(problem, fields))
            given{k} = problem.(fields{k});
        end
    elseif numel(given) < 2 || numel(given) > 10
        refuse('got %d arguments; expected 2 to 10, or one struct', numel(given));
    end
    given(end + 1:10) = {[]};
    for k = 1:9
        value = given{k};
        if ~(isnumeric(value) || islogical(value)) || ~isreal(value) || any(isnan(value(:)))
            refuse('%s must hold real numbers, and no NaN', names{k});
        end
        given{k} = full(double(value));
    end
    p = cell2struct(given, names, 2);

    n = max(size(p.H, 1), numel(p.f));
    p.H = checked(p.H, 'H', n, n);
    p.f = checked(p.f(:), 'f', n, 1);
    p.x0 = checked(p.x0(:), 'x0', n, 1);
    [p.A, p.b] = checked_rows(p.A, p.b, 'A', 'b', n);
    [p.Aeq, p.beq] = checked_rows(p.Aeq, p.beq, 'Aeq', 'beq', n);
    p.lb = fitted_bound(p.lb(:), 'lb', n, -Inf);
    p.ub = fitted_bound(p.ub(:), 'ub', n, Inf);
    if norm(p.H - p.H', Inf) > 1e-10 * norm(p.H, Inf)  % more than a product's rounding
        warning('optim:quadprog:HessianNotSym', 'quadprog: H is not symmetric; using (H + H'')/2');
    end
    p.H = (p.H + p.H') / 2;
end

function value = checked(value, name, rows, columns)
    if isempty(value)
        value = zeros(rows, columns);
    elseif ~isequal(size(value), [rows, columns])
        refuse('%s is %d by %d; expected %d by %d', name, size(value), rows, columns);
    end
end

function [matrix, side] = checked_rows(matrix, side, matrix_name, side_name, n)
    rows = size(matrix, 1) * ~isempty(matrix);
    matrix = checked(matrix, matrix_name, rows, n);
    if numel(side) ~= rows
        refuse('%s has %d entries; expected %d, one for each row of %s', ...
               side_name, numel(side), rows, matrix_name);
    end
    side = side(:);
end

function bound = fitted_bound(bound, name, n, none)
    if ~isempty(bound) && numel(bound) ~= n
        warning('duquad:quadprog', 'quadprog: %s has %d entries for %d variables; cut or padded', ...
                name, numel(bound), n);
    end
    bound = [bound(1:min(end, n)); none * ones(n - numel(bound), 1)];
end

function refuse(format, varargin)
    error('duquad:quadprog', ['quadprog: ', format], varargin{:});
end
