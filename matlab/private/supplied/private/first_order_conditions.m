function found = first_order_conditions(p, x)
    % How far x is from a local minimum of fmincon's problem, with the multipliers that fit best.
    n = numel(x);
    [values, J] = deal(p.nonlinear(x), p.jacobian(x));
    excess = [p.A * x - p.b; p.lb - x; x - p.ub; values; p.Aeq * x - p.beq];
    normals = [p.A; -eye(n); eye(n); J; p.Aeq];
    counts = [numel(p.b), n, n, p.inequalities, numel(values) - p.inequalities, numel(p.beq)];
    is_equality = (1:numel(excess))' > sum(counts(1:4));
    found.violation = max([0; excess; -excess(is_equality)]);
    found.gradient = p.gradient(x);

    % Least squares on the Lagrangian's gradient, and on each multiplier times its slack.
    multipliers = zeros(size(excess));
    slack = max(-excess, 0) .* ~is_equality;
    near = find(slack <= 1e-3 * (1 + abs(normals) * abs(x)));
    C = [normals(near, :)'; diag(slack(near))];
    d = [-found.gradient; zeros(size(near))];
    found.imbalance = Inf;
    if all(isfinite([C(:); d]))
        if ~isempty(near) && any(d)
            lowest = zeros(size(near));
            lowest(is_equality(near)) = -Inf;
            lengths = max(sqrt(sum(C.^2, 1)), eps);
            fit = duquad_call('lsqlin', {C * diag(1 ./ lengths), d / norm(d), [], [], [], [], ...
                                         lowest, [], [], quiet()});
            multipliers(near) = max(fit{1}, lowest) ./ lengths' * norm(d);
        end
        found.imbalance = norm(C * multipliers(near) - d, Inf);
    end
    found.lambda = cell2struct(mat2cell(multipliers, counts), ...
                               {'ineqlin', 'lower', 'upper', 'ineqnonlin', 'eqnonlin', 'eqlin'}, 1);
end
