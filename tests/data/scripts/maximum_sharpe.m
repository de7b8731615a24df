% The tangency portfolio two ways
mu = [0.08; 0.12; 0.10]; rf = 0.02;
V = [0.04 0.006 0.004; 0.006 0.09 0.01; 0.004 0.01 0.0625];
[sigma, rho] = cov2corr(V);
if verLessThan('matlab', '8.1')
    opts = optimset('Display', 'off');
else
    opts = optimoptions('quadprog', 'Display', 'off', 'OptimalityTolerance', 1e-10);
end
y = quadprog(V, [], [], [], (mu - rf)', 1, zeros(3,1), [], [], opts);
w = y/sum(y);
w2 = fmincon(@(w) -(mu'*w - rf)/sqrt(w'*V*w), ones(3,1)/3, [], [], ones(1,3), 1, zeros(3,1), ones(3,1), [], ...
             optimoptions('fmincon', 'Display', 'off', 'Algorithm', 'sqp'));
useExcel = false;
if useExcel
    writetable(array2table(w'), 'weights.xlsx');
end
labels = "Asset " + (1:3);
for k = 1:3, fprintf("%s: %g\n", labels(k), round(w(k), 3, 'significant')); end
exact = V\(mu - rf);
assert(norm(w - exact/sum(exact)) < 1e-7 && norm(w - w2) < 1e-3)
assert(labels(2) == "Asset 2" && norm(sigma - [0.2 0.3 0.25]) < 1e-12 && abs(rho(1,2) - 0.1) < 1e-12)
