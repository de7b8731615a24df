function rows = independent_rows(M)
    % The numbers of as many linearly independent rows as M has. Octave's solvers take no others.
    rows = zeros(0, 1);
    if ~isempty(M)
        [~, ~, order] = qr(M', 0);
        rows = sort(order(1:rank(M)))';
    end
end
