function [x, y, v, exitflag, iterations] = solve_by_qp(H, f, G, h, E, e, x0, limit)
    % Minimise x'*H*x/2 + f'*x subject to G*x <= h and E*x = e; y and v are their multipliers.
    % qp is given only finite limits and independent equalities, which it needs, and no bounds,
    % which it would reorder. The caller checks the equalities that are left out.
    limited = h < Inf;
    [~, ~, order] = qr(E', 0);
    independent = order(1:rank(E));
    [x, info, multipliers] = octave_qp(x0, H, f, E(independent, :), e(independent), [], [], ...
                                       [], G(limited, :), h(limited), ...
                                       struct('MaxIter', min(limit, 1e9)));
    iterations = info.solveiter;
    y = zeros(size(h));
    v = zeros(size(e));
    if info.info == 6
        exitflag = -2;
        return
    end
    if ~isempty(multipliers)
        v(independent) = -multipliers(1:numel(independent));
        y(limited) = multipliers(numel(independent) + 1:end);
    end
    if info.info <= 1
        exitflag = 1;
    elseif falls_without_end(H, f, G(limited, :), E)
        exitflag = -3;
    else
        exitflag = 0;
    end
end

function answer = falls_without_end(H, f, G, E)
    % qp reports this as its iteration limit. Project -f on the cone of flat feasible directions.
    flat = null([H; E]);
    answer = ~isempty(flat);
    if answer
        k = size(flat, 2);
        limit = struct('MaxIter', 200 + 10 * size(G, 1));
        [d, info] = octave_qp(zeros(k, 1), eye(k), flat' * f, [], [], [], [], ...
                              [], G * flat, zeros(size(G, 1), 1), limit);
        answer = info.info == 0 && norm(d) > 1e-6 * norm(f);
    end
end
