% Charge when cheap. The prices come from a spreadsheet's CSV file.
data = readmatrix('.\data\prices.csv');
price = data(:, 2); demand = data(:, 3); n = height(data);
S = tril(ones(n));
[p, cost] = quadprog(0.02*eye(n), price, [S; -S], [4*ones(n,1); zeros(n,1)], [], [], -2*ones(n,1), 2*ones(n,1));
q = linprog(price, [S; -S], [4*ones(n,1); zeros(n,1)], [], [], -2*ones(n,1), 2*ones(n,1));
file = tempname + ".csv";
writematrix([p q], file); back = readmatrix(file); delete(file);
[~, dearest] = maxk(price, 2);
assert(norm(back - [2 2 0 -2 -2 0]') < 1e-5 && isequal(dearest, [4; 5]))
assert(mean(demand, 'omitnan') == 3 && abs(price'*q + 24) < 1e-6)
