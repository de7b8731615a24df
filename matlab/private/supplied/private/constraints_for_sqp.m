function [equalities, inequalities] = constraints_for_sqp(p, x, unit, with_nonlinear)
    % fmincon's constraints as sqp takes them: each kind as a function of u = x ./ unit, which must
    % be zero or not negative, and its Jacobian. Bounds go in as rows, since sqp mishandles infinite
    % ones, and equalities that depend on others at x are left out.
    identity = eye(numel(x));
    M = [p.A; -identity; identity; p.Aeq];
    limits = [p.b; -p.lb; p.ub; p.beq];
    fixed = p.lb == p.ub;
    is_equality = [false(size(p.b)); false(size(x)); fixed; true(size(p.beq))];
    is_inequality = [true(size(p.b)); ~fixed; ~fixed; false(size(p.beq))] & limits < Inf;
    [values, jacobian] = deal(@(x) limits - M * x, @(x) -M);
    if with_nonlinear
        [values, jacobian] = deal(@(x) [values(x); -p.nonlinear(x)], @(x) [-M; -p.jacobian(x)]);
        is_c = (1:numel(p.nonlinear(x)))' <= p.inequalities;
        [is_equality, is_inequality] = deal([is_equality; ~is_c], [is_inequality; is_c]);
    end

    J = jacobian(x) * diag(unit);
    J(~isfinite(J)) = 0;
    lengths = sqrt(sum(J.^2, 2));
    lengths(lengths == 0) = 1;
    rows = find(is_equality);
    rows = rows(independent_rows(diag(1 ./ lengths(rows)) * J(rows, :)));
    equalities = scaled(values, jacobian, unit, lengths, rows);
    inequalities = scaled(values, jacobian, unit, lengths, find(is_inequality));
end

function pair = scaled(values, jacobian, unit, lengths, rows)
    pick = sparse(1:numel(rows), rows, 1 ./ lengths(rows), numel(rows), numel(lengths));
    pair = {@(u) full(pick * values(unit .* u)), @(u) full(pick * jacobian(unit .* u)) * diag(unit)};
end
