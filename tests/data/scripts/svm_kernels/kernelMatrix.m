function K = kernelMatrix(A, B, kernel)
if kernel == "rbf"
    K = exp(-pdist2(A, B, 'squaredeuclidean'));
elseif contains(kernel, 'lin')
    K = A*B';
else
    error("Unknown kernel " + kernel);
end
end
