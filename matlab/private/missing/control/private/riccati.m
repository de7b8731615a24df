function [X, K, poles] = riccati(solver, A, B, varargin)
    % After A and B come Q, R, S and E. A scalar stands for that multiple of the identity.
    given = varargin(~strcmpi(varargin, 'noscaling'));
    given(end + 1:5) = {[]};
    [Q, R, S, E, extra] = given{1:5};
    if any(cellfun(@ischar, given)) || any(extra(:))
        error('duquad:riccati', 'idare, icare: only A, B, Q, R, S and E are supported in Octave');
    end
    if isempty(R)
        R = 1;
    end
    if ~any(S(:))
        S = [];
    end
    [n, m] = size(B);
    if ~isempty(E)
        E = E * eye(n);
    end
    [X, poles, K] = solver(A, B, full(Q * eye(n)), full(R * eye(m)), S, full(E));
end
