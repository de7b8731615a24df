% The augmented Lagrangian methods, algorithms 5 to 8, on the equalities A*z = b.
[H, c, A, b] = make_problem(12, 6);
zero = zeros(6, 1);
x = quadprog(H, c, [], [], A, b, [], [], [], optimoptions('quadprog', 'Display', 'off'));

opt = struct('rho', 2, 'eps_ds', 1e-6, 'eps_pf', 1e-2, 'eps_inner', 1e-10);
[zopt, fopt, iterations] = deal(zeros(12, 4), zeros(1, 4), zeros(1, 4));
for k = 1:4
    opt.algorithm = 4 + k;
    [zopt(:, k), fopt(k), ~, output] = duquad(H, c, A, b, zero, zero, [], [], [], opt);
    iterations(k) = output.iterations;
    fprintf('%-9s  cost %.6f  %4d iterations  %.1e from quadprog\n', ...
            output.algorithm, fopt(k), iterations(k), norm(zopt(:, k) - x, Inf));
end
