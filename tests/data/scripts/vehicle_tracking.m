% Lateral MPC for a lane change, with tiles and two y axes
clear; close all; clc
set(groot, 'defaultTextInterpreter', 'latex');
set(groot, 'defaultLegendInterpreter', 'latex');
v = 10; L = 2.7; dt = 0.1; Np = 12;
[A, B, C, ~] = c2dm([0 v; 0 0], [0; v/L], [1 0], 0, dt, 'zoh');
F = zeros(Np, 2); G = zeros(Np);
for i = 1:Np
    F(i,:) = C*A^i;
    for j = 1:i, G(i,j) = C*A^(i-j)*B; end
end
t = 0:dt:6; ref = 3.5*heaviside(t - 1.05);
x = zeros(2, numel(t)); delta = zeros(size(t)); lim = deg2rad(5);
for k = 1:numel(t)-1
    [U, ~, flag] = quadprog(G'*G + 50*eye(Np), G'*(F*x(:,k) - ref(k)), [], [], [], [], ...
        -lim*ones(Np,1), lim*ones(Np,1), [], optimset('Display', 'off'));
    if flag ~= 1, error("QP failed at step " + k); end
    delta(k) = U(1); x(:,k+1) = A*x(:,k) + B*U(1);
end
tl = tiledlayout(2, 1, 'TileSpacing', 'compact');
nexttile
p = plot(t, x(1,:), t, ref, '--'); p(1).LineWidth = 2; p(end).Color = [0 0 0];
lgd = legend('$y$', '$y_{ref}$', 'Location', 'best', 'Interpreter', 'latex'); lgd.NumColumns = 2;
xline(1, ':', 'start');
nexttile
yyaxis left;  plot(t, rad2deg(delta)); ylabel('$\delta$ [deg]')
yyaxis right; plot(t, x(2,:)); ylabel("\psi")
title(tl, 'Lane change'); xlabel(tl, 'Time (s)')
assert(abs(x(1,end) - 3.5) < 0.02 && abs(max(delta) - lim) < 1e-7 && rms(x(1,:) - ref) < 1.5)
assert(p(1).LineWidth == 2 && isequal(p(2).Color, [0 0 0]))
