function model = svmTrain(X, y, C, kernel)
n = length(y); K = kernelMatrix(X, X, kernel);
options = optimset('Algorithm', 'interior-point-convex', 'Display', 'off');
a = quadprog((y*y').*K, -ones(1,n), [], [], y', 0, zeros(n,1), C*ones(n,1), [], options);
free = a > 1e-5 & a < C - 1e-5;
model = struct('X', X, 'ay', a.*y, 'b', mean(y(free) - K(free,:)*(a.*y)));
end
