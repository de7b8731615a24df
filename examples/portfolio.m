% Writes portfolio.mat as a colleague might: a QP under quadprog's names, with quadprog's answer.
% The QP spreads a budget over eight invented assets for the best mix of return and risk.

returns = [0.03; 0.04; 0.05; 0.06; 0.07; 0.08; 0.10; 0.12];
volatility = [0.04; 0.06; 0.09; 0.11; 0.15; 0.18; 0.24; 0.30];
correlation = toeplitz(0.5.^(0:7));
risk_aversion = 4;

H = risk_aversion * (volatility * volatility') .* correlation;
f = -returns;
% At most 35% in the three riskiest, and at least 20% in the two safest.
A = [0 0 0 0 0 1 1 1; -1 -1 0 0 0 0 0 0];
b = [0.35; -0.2];
Aeq = ones(1, 8);
beq = 1;
lb = zeros(8, 1);
ub = 0.25 * ones(8, 1);

[x, fval, exitflag, output, lambda] = quadprog(H, f, A, b, Aeq, beq, lb, ub);

save('-v7', 'portfolio.mat', 'H', 'f', 'A', 'b', 'Aeq', 'beq', 'lb', 'ub', ...
     'x', 'fval', 'exitflag', 'output', 'lambda');
