function [Phi, Gamma] = predictionMatrices(A, B, N)
[n, m] = size(B);
Phi = cell(N,1); Gamma = zeros(N*n, N*m);
for i = 1:N
    Phi{i} = A^i;
    for j = 1:i
        Gamma((i-1)*n+1:i*n, (j-1)*m+1:j*m) = A^(i-j)*B;
    end
end
Phi = cell2mat(Phi);
