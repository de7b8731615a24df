function varargout = duquad_lqr(design, A, B, Q, R, N)
    % lqr and dlqr, with a plain 0 for no cross term.
    if isequal(N, 0)
        N = [];
    end
    [varargout{1:max(1, nargout)}] = design(A, B, Q, R, N);
end
