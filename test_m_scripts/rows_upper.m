% Rows with an upper side only: A*z - b <= ub_hat.
[H, c, A, b] = make_problem(12, 6);
side = ones(6, 1) / 4;
box = ones(12, 1);

opt = struct('eps_ds', 1e-8, 'eps_pf', 1e-4, 'eps_inner', 1e-10);
[zopt, fopt, exitflag, output, lambda1, lambda2] = ...
    duquad(H, c, A, b, [], side, -box, box, [], opt);
[x, fval] = quadprog(H, c, A, b + side, [], [], -box, box);
fprintf('upper: duquad %.6f, quadprog %.6f\n', fopt, fval);
