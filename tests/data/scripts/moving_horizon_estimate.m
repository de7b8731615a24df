% Constrained estimation; without active limits it must match least squares
rng(42, 'twister');
stream = RandStream('mt19937ar', 'Seed', 7); RandStream.setGlobalStream(stream);
A = [0.99 0.2; -0.1 0.3]; C = [1 -3]; T = 25;
assert(rank(obsv(A, C)) == 2)
O = zeros(T, 2); for k = 1:T, O(k,:) = C*A^(k-1); end
truth = mvnrnd([2 1], 0.01*eye(2))';
y = O*truth + normrnd(0, 0.01, T, 1);
problem = struct('H', O'*O, 'f', -O'*y, 'lb', [0; 0], 'solver', 'quadprog', ...
                 'options', optimoptions('quadprog', 'Display', 'off'));
estimate = quadprog(problem);
residual = sum((O*estimate - y).^2, 'all')/0.01^2;
assert(norm(estimate - O\y) < 1e-7 && residual < chi2inv(0.999999, T - 2))
