%% Markowitz
clear, clc, format short g
tickers = ["AAPL"; "MSFT"; "XOM"];
mu = [0.12 0.10 0.07];
Sigma = corr2cov([0.25 0.2 0.15], [1 0.5 0.1; 0.5 1 0.2; 0.1 0.2 1]);
targets = linspace(0.085, 0.12, 8); W = zeros(8, 3);
for i = 1:8
    W(i,:) = quadprog(2*Sigma, zeros(3,1), [], [], [mu; ones(1,3)], [targets(i); 1], zeros(3,1), ones(3,1), [], optimset('Display','off'));
end
[risk, ret] = portstats(mu, Sigma, W);
[leastRisk, ~, ends] = portopt(mu, Sigma, 2);

subplot(1,2,1); plot(risk, 100*ret, 'o-', 'MarkerIndices', 1:2:8); ytickformat('percentage')
text(sqrt(diag(Sigma)), 100*mu, tickers)
subplot(1,2,2); b = bar(W, 'stacked'); b(1).FaceColor = [0.2 0.6 0.5];
legend(tickers, 'Location', 'southoutside')
sgtitle("Frontier of " + join(tickers, ", "))
assert(abs(leastRisk(1)^2 - 1/sum(inv(Sigma), 'all')) < 1e-9)
assert(norm(ends(2,:) - [1 0 0]) < 1e-6 && abs(risk(end) - 0.25) < 1e-6 && all(diff(risk) > 0))
