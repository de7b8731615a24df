function [X, K, poles] = icare(A, B, Q, varargin)
    % [X, K, poles] = icare(A, B, Q, R, S, E): the stabilising solution of Riccati's equation.
    [X, K, poles] = riccati(@care, A, B, Q, varargin{:});
end
