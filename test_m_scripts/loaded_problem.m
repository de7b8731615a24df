% A QP from a .mat file beside the script. smoothing.mat fits a smooth, rising curve to 40
% noisy samples, with a sparse H and A.
load('smoothing.mat');

opt.algorithm = 0;
[zopt, fopt, exitflag, output, lambda1] = duquad(H, c, A, b, [], [], lb, ub, [], opt);
x = quadprog(H, c, A, b, [], [], lb, ub, [], optimoptions('quadprog', 'Display', 'off'));
fprintf('%s: cost %.8f, %.1e from quadprog\n', output.status, fopt, norm(zopt - x, Inf));
