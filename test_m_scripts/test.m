% The classic test.m: build a QP, solve it with quadprog and with duquad, and compare.
clear all;
close all;
clc;

% minimise z'*H*z/2 + c'*z  subject to  lb_hat <= A*z - b <= ub_hat,  lb <= z <= ub
H = [11 4; 4 22];
c = [3; 4];
A = [1 1; 2 1];
b = [2; 3];
lb_hat = [-2; -2];
ub_hat = [2; 2];
lb = [-1; -2];
ub = [0.5; 2];
z0 = [0.5; -0.5];

opts = optimoptions('quadprog', 'Algorithm', 'active-set', 'Display', 'off');
tic;
[x, fval, EXITFLAG, OUTPUT, LAMBDA] = ...
    quadprog(H, c, [A; -A], [b + ub_hat; -b - lb_hat], [], [], lb, ub, z0, opts);
fprintf('quadprog   cost %.6f  %4d iterations  %.4f s\n', fval, OUTPUT.iterations, toc);

opt.maxiter_outer = 1000;
opt.maxiter_inner = 100;
opt.eps_ds = 1e-6;
opt.eps_pf = 1e-3;
opt.eps_inner = 1e-8;
opt.rho = 1;
opt.algorithm = 3;
tic;
[zopt, fopt, exitflag, output, lambda1, lambda2] = ...
    duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt);
fprintf('%-9s  cost %.6f  %4d iterations  %.4f s\n', output.algorithm, fopt, output.iterations, toc);
difference = norm(zopt - x, Inf);
fprintf('largest difference in z: %.1e\n', difference);

plot(output.pf_vector);
xlabel('outer iteration');
ylabel('violation of the rows');
