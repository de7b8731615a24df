function [X, K, poles] = idare(A, B, Q, varargin)
    % [X, K, poles] = idare(A, B, Q, R, S, E): the discrete Riccati equation's stabilising solution.
    [X, K, poles] = riccati(@dare, A, B, Q, varargin{:});
end
