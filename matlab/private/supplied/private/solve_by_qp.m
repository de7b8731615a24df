function [x, y, v, exitflag, iterations] = solve_by_qp(H, f, G, h, E, e, limit)
    % Minimise x'*H*x/2 + f'*x subject to G*x <= h and E*x = e; y and v are their multipliers.
    % qp is given only finite limits and independent equalities, which it needs, no bounds, which
    % it would reorder, and a feasible start, since its own search misses many.
    require_octaves('qp');
    [x, y, v, iterations] = deal([], zeros(size(h)), zeros(size(e)), 0);
    limited = h < Inf;
    curvatures = eig(H);
    if any(h == -Inf)
        exitflag = -2;
        return
    elseif min(curvatures) < -sqrt(eps) * max(abs(curvatures))
        exitflag = -6;
        return
    end
    [G, h] = deal(G(limited, :), h(limited, :));
    [x, exitflag] = feasible_point(G, h, E, e);
    if exitflag == 1 && falls_without_end(H, f, G, E)
        exitflag = -3;
    end
    if exitflag ~= 1
        return
    end
    if isempty(limit)
        limit = 200 + 10 * (numel(x) + numel(h));
    end
    independent = independent_rows(E);
    [x, multipliers, exitflag, iterations] = ...
        proximal_steps(H, f, G, h, E(independent, :), x, curvatures, min(limit, 1e9));
    v(independent) = -multipliers(1:numel(independent));
    y(limited) = max(multipliers(numel(independent) + 1:end), 0);
end

function [x, multipliers, exitflag, iterations] = proximal_steps(H, f, G, h, E, x, curvatures, limit)
    % From Octave 8 on, qp refuses a singular H. So each step adds weight*|step|^2/2 to the cost;
    % the steps vanish at the minimum. qp's tolerances are absolute, so a short step is rescaled.
    n = numel(x);
    scale = max([curvatures; norm(f, Inf) / max(1, norm(x, Inf)); realmin]);
    weight = 1e-7 * scale * (min(curvatures) < 1e-10 * scale);
    P = H + weight * eye(n);
    [multipliers, exitflag, iterations] = deal(zeros(size(E, 1) + numel(h), 1), 1, 0);
    for attempt = 1:50
        gradient = H * x + f;
        unit = min(1, norm(P \ gradient, Inf));
        if unit == 0
            multipliers(:) = 0;
            return
        end
        [step, ~, info, found] = qp(zeros(n, 1), P / scale, gradient / (scale * unit), ...
                                    E, zeros(size(E, 1), 1), [], [], ...
                                    [], G, max(h - G * x, 0) / unit, ...
                                    struct('MaxIter', limit - iterations));
        iterations = iterations + info.solveiter;
        x = x + unit * step;
        if numel(found) == numel(multipliers)
            multipliers = scale * unit * found(:);
        end
        if info.info ~= 0 || iterations >= limit
            exitflag = 0;
            return
        elseif weight * unit * norm(step, Inf) <= 1e-12 * norm([gradient; f], Inf)
            return
        end
    end
end

function [x, exitflag] = feasible_point(G, h, E, e)
    % By Octave's simplex method: the least t >= 0 with G*x - t <= h and |E*x - e| <= t.
    n = size(G, 2);
    [M, limits] = deal([G; E; -E; zeros(1, n)], [h; e; -e; 0]);
    lengths = max(sqrt(sum(M.^2, 2)), realmin);
    lengths(~any(M, 2)) = 1;
    [point, t, failed, extra] = glpk([zeros(n, 1); 1], [M, -lengths], limits, [-Inf(n, 1); 0], ...
                                     [], repmat('U', size(limits)), repmat('C', n + 1, 1), 1, ...
                                     struct('msglev', 0, 'itlim', 100 * numel(limits)));
    x = point(1:n);
    is_optimum = 5;  % of GLPK's statuses
    if failed || extra.status ~= is_optimum
        exitflag = -8;
    elseif t > 1e-6 * max(1, norm(x, Inf))
        exitflag = -2;
    else
        exitflag = 1;
    end
end

function answer = falls_without_end(H, f, G, E)
    % Project -f on the cone of flat feasible directions.
    flat = null([H; E]);
    answer = ~isempty(flat) && any(f);
    if answer
        k = size(flat, 2);
        cone = G * flat;
        [d, ~, info] = qp(zeros(k, 1), eye(k), flat' * f / norm(f), [], [], [], [], ...
                          [], cone, zeros(size(G, 1), 1), ...
                          struct('MaxIter', 200 + 10 * size(G, 1)));
        answer = info.info == 0 && norm(d) > 1e-6 && all(cone * d <= 1e-12 * norm(d) * norm(G, 1));
    end
end
