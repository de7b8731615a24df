% Three classes, one machine for each
close all; clear all; rng(1)
names = {'setosa', 'versicolor', 'virginica'};
centres = [0 0; 5 0; 0 5];
labels = names(repelem(1:3, 20))';
g = grp2idx(labels);
X = zscore(centres(g,:) + 0.5*randn(60, 2));
part = cvpartition(g, 'HoldOut', 0.25);
tr = training(part); te = test(part);
for c = 1:3
    W(:,c) = trainOne(X(tr,:), 2*(g(tr) == c) - 1);
end
[~, predicted] = max([X(te,:) ones(sum(te),1)]*W, [], 2);
M = confusionmat(g(te), predicted);
disp(join(upper(names), ", ")); disp(M)
assert(trace(M) == sum(M, 'all') && trace(M) == sum(te))

function w = trainOne(X, y)
    [n, d] = size(X);
    z = quadprog(blkdiag(eye(d), zeros(n+1)), [zeros(d+1,1); 10*ones(n,1)], ...
        [-y.*X, -y, -eye(n)], -ones(n,1), [], [], [-inf(d+1,1); zeros(n,1)], [], [], ...
        optimoptions('quadprog', 'Display', 'none'));
    w = z(1:d+1);
end
