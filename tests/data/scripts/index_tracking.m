% Recover an index's weights from prices, then test the fit
rng(5);
R = mvnrnd(4e-4*ones(1,4), 1e-4*(eye(4) + 0.3), 250);
prices = ret2tick(R, [50 20 80 10]);
returns = tick2ret(prices);
weights = [0.4; 0.3; 0.3; 0];
index = returns*weights;
w = quadprog(returns'*returns*1e4, -returns'*index*1e4, [], [], ones(1,4), 1, zeros(4,1));
w2 = lsqlin(100*returns, 100*index, [], [], ones(1,4), 1, zeros(4,1), []);
growth = geomean(1 + returns*w)^250;
wealth = cumprod([1; 1 + returns*w]);
fprintf("Sharpe %.2f, drawdown %.1f%%\n", sqrt(250)*sharpe(returns*w, 0), 100*maxdrawdown(wealth));
h = histogram(returns*w, 20, 'Normalization', 'probability', 'FaceAlpha', 0.5);
assert(abs(sum(h.Values) - 1) < 1e-12 && numel(h.BinEdges) == 21); close all
assert(norm([w w2] - weights) < 1e-3 && abs(growth - wealth(end)) < 1e-9)
assert(norm(price2ret(prices) - log(1 + R)) < 1e-10)
