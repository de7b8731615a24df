function check_recorded_runs(file, chosen)
    % Solve the chosen recorded runs of the toolbox through duquad.m, and compare everything.
    recorded = load(file);
    for k = chosen
        r = recorded.cases{k};
        [zopt, fopt, exitflag, output, lambda1, lambda2] = ...
            duquad(r.H, r.c, r.A, r.b, r.lb_hat, r.ub_hat, r.lb, r.ub, r.z0, r.opt);
        same(zopt, r.zopt, r, 'zopt');
        same(fopt, r.fopt, r, 'fopt');
        same(exitflag, r.exitflag, r, 'exitflag');
        same(size(lambda1), [size(r.A, 1), 1], r, 'the size of lambda1');
        % The toolbox cuts its multipliers short.
        same(lambda1(1:min(size(r.A))), r.lambda1, r, 'lambda1');
        same(lambda2(1:min([size(r.A), numel(lambda2)])), r.lambda2, r, 'lambda2');
        for name = fieldnames(r.output)'
            same(output.(name{1}), r.output.(name{1}), r, name{1});
        end
    end
    fprintf('%d runs agree\n', numel(chosen));
end

function same(ours, theirs, r, name)
    if ~strcmp(class(ours), class(theirs)) || ~isequal(size(ours), size(theirs)) || ...
       ~all(abs(ours - theirs) <= 1e-8)
        error('%s differs in %s', name, r.name);
    end
end
