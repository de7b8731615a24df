%% Coursework: a null-space solve, checked against quadprog
clear; close all; format compact; warning off
H = [6 2 1; 2 5 2; 1 2 4]; g = [-8; -3; -3];
A = [1 0; 0 1; 1 1]; b = [3; 0];
KKT = [H -A; -A' zeros(2)];
[L, D, P] = ldl(KKT);
z = P*(L'\(D\(L\(P'*[-g; -b]))));
[x, fval, ~, output, lambda] = quadprog(H, g, [], [], A', b);
seconds = timeit(@() KKT\[-g; -b]);
fprintf('%s took %d iterations\n', output.algorithm, output.iterations);
fcontour(@(u, v) 3*u.^2 + 2*u.*v + 2.5*v.^2 - 8*u - 3*v, [-3 3], 'LevelStep', 5);
colormap parula; c = colorbar; c.Label.String = 'cost';
close all
assert(norm(x - [2; -1; 1]) < 1e-7 && norm(z - [x; -lambda.eqlin]) < 1e-6 && seconds >= 0)
