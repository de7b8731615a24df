%% Linear MPC of a cart, compared with LQR
clear all; close all; clc;
addpath(genpath(fullfile(fileparts(mfilename('fullpath')), 'utils')));
run('params.m');

sysd = c2d(ss(Ac, Bc, eye(2), zeros(2,1)), Ts, 'zoh');
A = sysd.A; B = sysd.B;
[K, P] = dlqr(A, B, Q, R, 0);
[Phi, Gamma] = predictionMatrices(A, B, N);
Qbar = blkdiag(kron(eye(N-1), Q), P);
H = Gamma'*Qbar*Gamma + kron(eye(N), R); H = (H+H')/2;
opts = optimoptions("quadprog", "Display", "off");

x = [3; 0]; X = x; U = [];
for k = 1:80
    u = quadprog(H, Gamma'*Qbar*Phi*x, [], [], [], [], -umax*ones(N,1), umax*ones(N,1), [], opts);
    last = [u(1), -K*x];
    x = A*x + B*u(1);
    X(:,end+1) = x; U(end+1) = u(1); %#ok<SAGROW>
end
ax = showInput(U, umax, controller);

assert(abs(min(U) + umax) < 1e-7 && norm(x) < 1e-2)
assert(abs(diff(last)) < 1e-7)   % off the limits, MPC is LQR
assert(strcmp(ax.Title.String, 'MPC input, 80 steps'))
