function basis = duquad_null(~, A, ~)
    % null(A, 'r'): the basis with one free variable at 1 in each column.
    [reduced, pivots] = rref(full(A));
    free = setdiff(1:size(A, 2), pivots);
    basis = zeros(size(A, 2), numel(free));
    basis(free, :) = eye(numel(free));
    basis(pivots, :) = -reduced(1:numel(pivots), free);
end
