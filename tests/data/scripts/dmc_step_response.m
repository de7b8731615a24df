% Dynamic matrix control from a sampled step response
clear; clc
s = tf('s');
G = 2/(5*s + 1);
Ts = 1; P = 20; M = 4; Nm = 60;
g = step(c2d(G, Ts), 0:Ts:Nm); g = g(2:end);
D = toeplitz(g(1:P), [g(1) zeros(1, M-1)]);
[num, den] = tfdata(c2d(G, Ts), 'v');
[a, b, c, d] = tf2ss(num, den);

opt = optimset('Display', 'off', 'LargeScale', 'off', 'MaxIter', 200);
free = zeros(Nm,1); u = 0; x = 0; us = [];
for k = 1:40
    du = quadprog(D'*D + 0.1*eye(M), -D'*(1 - free(1:P)), [eye(M); -eye(M)], 0.2*ones(2*M,1), [], [], [], [], [], opt);
    u = u + du(1); us = [us; u];
    free = free + g*du(1); free = [free(2:end); free(end)];
    x = a*x + b*u;
end
y = dlsim(a, b, c, d, us);
disp("final output " + round(y(end), 3))
assert(abs(c*x - 1) < 1e-3 && abs(u - 0.5) < 1e-3 && abs(us(1) - 0.2) < 1e-7)
