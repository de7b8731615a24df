function p = nonlinear_problem(given)
    % The arguments of fmincon: its linear constraints and options, and functions of a column x.
    [fun, x0, linear, nonlcon, options, extra] = split_arguments(given);
    n = numel(x0);
    p = read_options(options);
    p.shape = size(x0);
    % Python checks the linear constraints as it finds the nearest point that meets them.
    p.x0 = double(x0(:));
    nearest = duquad_call('fmincon_start', [{speye(n), -p.x0}, linear, {[], quiet()}]);
    p.linear_part_is_feasible = nearest{3} ~= -2;
    [~, ~, p.A, p.b, p.Aeq, p.beq, p.lb, p.ub] = problem_data('fmincon', [{[], []}, linear], n);
    [p.A, p.Aeq] = deal(full(p.A), full(p.Aeq));
    [p.cost, p.gradient, p.nonlinear, p.jacobian, p.evaluations] = ...
        deal(@cost, @cost_gradient, @nonlinear, @jacobian, @evaluations);
    p.file = [mfilename('fullpath'), '.m'];

    [count, values_at, last_values, jacobian_at, last_jacobian] = deal(0, [], [], [], []);
    p.inequalities = 0;  % how many of the nonlinear constraints, which come first
    if p.linear_part_is_feasible
        p.x0 = min(max(nearest{1}, p.lb), p.ub);
    end
    if ~isempty(nonlcon)
        [first_c, ~] = call(nonlcon, p.x0);
        p.inequalities = numel(first_c);
    end

    function varargout = call(f, x)
        [varargout{1:nargout}] = feval(f, reshape(min(max(x, p.lb), p.ub), p.shape), extra{:});
    end

    function total = evaluations()
        total = count;
    end

    function value = cost(x)
        % Where fun is not defined, infinity makes the line search step back.
        count = count + 1;
        value = call(fun, x);
        if ~isscalar(value)
            error('duquad:fmincon', 'fmincon: fun gave %d values; expected one', numel(value));
        elseif ~isreal(value) || isnan(value)
            value = Inf;
        end
        value = full(double(value));
    end

    function g = cost_gradient(x)
        if p.has_gradient
            count = count + 1;
            [~, g] = call(fun, x);
        else
            g = differences(@cost, x, p.lb, p.ub, eps^(1 / 3));
        end
        g = full(g(:));
    end

    function values = nonlinear(x)
        % sqp asks for c and ceq apart, so the last values are kept.
        values = zeros(0, 1);
        if ~isempty(nonlcon)
            if isempty(values_at) || any(x ~= values_at)
                [c, ceq] = call(nonlcon, x);
                last_values = full([c(:); ceq(:)]);
                last_values(isnan(last_values) | imag(last_values) ~= 0) = Inf;
                values_at = x;
            end
            values = last_values;
        end
    end

    function J = jacobian(x)
        J = zeros(0, n);
        if ~isempty(nonlcon)
            if isempty(jacobian_at) || any(x ~= jacobian_at)
                if p.has_jacobian
                    [~, ~, of_c, of_ceq] = call(nonlcon, x);
                    last_jacobian = full([reshape(of_c, n, []), reshape(of_ceq, n, [])])';
                else
                    last_jacobian = differences(@nonlinear, x, p.lb, p.ub, eps^(1 / 3));
                end
                jacobian_at = x;
            end
            J = last_jacobian;
        end
    end

end

function [fun, x0, linear, nonlcon, options, extra] = split_arguments(given)
    if isscalar(given) && isstruct(given{1})
        problem = given{1};
        fields = {'objective', 'x0', 'Aineq', 'bineq', 'Aeq', 'beq', 'lb', 'ub', 'nonlcon', ...
                  'options'};
        given = cell(1, 10);
        for k = find(isfield(problem, fields))
            given{k} = problem.(fields{k});
        end
    end
    given(end + 1:10) = {[]};
    [fun, x0, linear, nonlcon, options, extra] = ...
        deal(as_function(given{1}), given{2}, given(3:8), as_function(given{9}), given{10}, ...
             given(11:end));
    if isempty(fun) || isnumeric(fun) || (isnumeric(nonlcon) && ~isempty(nonlcon))
        error('duquad:fmincon', 'fmincon: expected fun and nonlcon to be functions or their names');
    elseif ~isnumeric(x0) || isempty(x0) || ~isreal(x0) || ~all(isfinite(x0(:)))
        error('duquad:fmincon', 'fmincon: expected x0 to hold a finite number for each variable');
    elseif ~isstruct(options) && ~isempty(options)
        error('duquad:fmincon', 'fmincon: options is a %s; expected a struct', class(options));
    end
end

function f = as_function(f)
    % Old scripts give a formula in x as text.
    if isa(f, 'string')
        f = char(f);
    end
    if ischar(f) && ~isempty(f) && ~isvarname(f)
        f = str2func([repmat('@(x) ', 1, f(1) ~= '@'), f]);
    end
end

function p = read_options(options)
    p.display = option(options, 'Display', 'Display', 'final');
    p.limit = option(options, 'MaxIterations', 'MaxIter', 1000);
    p.optimality = option(options, 'OptimalityTolerance', 'TolFun', 1e-6);
    p.feasibility = option(options, 'ConstraintTolerance', 'TolCon', 1e-6);
    p.lowest = option(options, 'ObjectiveLimit', 'ObjectiveLimit', -1e20);
    p.has_gradient = is_on(option(options, 'SpecifyObjectiveGradient', 'GradObj', false));
    p.has_jacobian = is_on(option(options, 'SpecifyConstraintGradient', 'GradConstr', false));
end

function value = option(options, new_name, old_name, value)
    for name = {old_name, new_name}
        if isfield(options, name{1}) && ~isempty(options.(name{1}))
            value = options.(name{1});
        end
    end
end

function on = is_on(value)
    on = strcmpi(value, 'on') || isequal(value, true);
end
