clear; rand('seed', 3); randn('seed', 3);
angle = unifrnd(0, 2*pi, 90, 1); y = [ones(45,1); -ones(45,1)];
X = normalize((2 - y).*[cos(angle) sin(angle)] + 0.1*randn(90, 2));
folds = crossvalind('Kfold', y, 3);
results = struct();
for kernel = ["linear" "rbf"]
    hits = 0;
    for k = 1:3
        test = folds == k;
        model = svmTrain(X(~test,:), y(~test), 10, kernel);
        hits = hits + sum(sign(kernelMatrix(X(test,:), model.X, kernel)*model.ay + model.b) == y(test));
    end
    results.(kernel) = hits/90;
    disp(kernel + " kernel: " + num2str(100*hits/90, '%.1f') + "%")
end
assert(results.rbf == 1 && results.linear < 0.8)
