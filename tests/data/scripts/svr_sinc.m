% Epsilon support vector regression
clc; clear
x = linspace(-4, 4, 41)'; t = sinc(x/2);
[xn, ps] = mapminmax(x'); xn = xn';
epsilon = 0.02; C = 100; n = numel(x);
K = exp(-squareform(pdist(xn)).^2/0.1);
z = quadprog([K -K; -K K], [epsilon - t; epsilon + t], [], [], [ones(1,n) -ones(1,n)], 0, ...
             zeros(2*n,1), C*ones(2*n,1), zeros(2*n,1), optimset('Display', 'off'));
beta = z(1:n) - z(n+1:end);
[~, i] = max(beta);
fit = K*beta + t(i) - epsilon - K(i,:)*beta;
assert(abs(max(abs(fit - t)) - epsilon) < 1e-5 && rmse(fit, t) < epsilon)
assert(norm(mapminmax('reverse', xn', ps) - x') < 1e-12)
