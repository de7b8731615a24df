% Sparse-form MPC whose terminal cost comes from idare
clc, clear, close all
[A, B] = c2d([0 1 0; 0 0 1; -1 -2 -1], [0; 0; 1], 0.2);
nx = height(A); nu = width(B); N = 8;
[P, K, L] = idare(A, B, eye(nx), 0.1, [], []);
fprintf("Largest closed-loop pole: %.3f\n", max(abs(L)));

H = blkdiag(kron(speye(N), eye(nx)), P, 0.1*speye(N*nu));
Aeq = [kron(speye(N+1), -speye(nx)) + kron(sparse(diag(ones(N,1), -1)), A), ...
       kron([sparse(1,N); speye(N)], B)];
x0 = [1; -1; 0.5];
beq = [-x0; zeros(N*nx, 1)];
options = optimoptions(@quadprog, Display="none", Algorithm="interior-point-convex");
[z, J, exitflag] = quadprog(H, [], [], [], Aeq, beq, [], [], [], options);

assert(exitflag == 1 && abs(2*J - x0'*P*x0) < 1e-6)
assert(abs(z((N+1)*nx + 1) + K*x0) < 1e-6)
