%% Hard-margin SVM, primal and dual
clear; clc; close all; rng default
X = [randn(30,2)*0.4 + 2; randn(30,2)*0.4 - 1];
y = [ones(30,1); -ones(30,1)];
alpha = quadprog((y*y').*(X*X'), -ones(60,1), [], [], y', 0, zeros(60,1), []);
sv = find(alpha > 1e-5);
w = X'*(alpha.*y); b = mean(y(sv) - X(sv,:)*w);
wb = quadprog(diag([1 1 0]), zeros(3,1), -[X ones(60,1)].*y, -ones(60,1));

figure; gscatter(X(:,1), X(:,2), y, 'rb', 'ox'); hold on
scatter(X(sv,1), X(sv,2), 100, 'k', 'MarkerEdgeAlpha', 0.5)
boundary = fimplicit(@(a, c) w(1)*a + w(2)*c + b, [-3 4 -3 4], 'k-');
disp("Support vectors: " + length(sv) + ", margin " + 2/norm(w))
assert(norm([w; b] - wb) < 1e-5)
assert(max(abs(w'*[boundary.XData; boundary.YData] + b)) < 1e-6)
close
