function [L, D, P] = ldl(A, varargin)
    % P'*A*P = L*D*L', with blocks of order 1 and 2 in D, by Bunch and Kaufman's pivoting.
    % With fewer than three outputs, L has P in it. The options are 'vector' and 'upper'.
    upper_form = any(strcmpi(varargin, 'upper'));
    if upper_form
        A = A';
    end
    n = size(A, 1);
    S = full(tril(A) + tril(A, -1)');
    [L, D, order] = deal(zeros(n), zeros(n), 1:n);
    k = 1;
    while k <= n
        [pivots, block] = choose_pivots(S, k);
        swap = 1:n;
        swap([block(end), pivots(end)]) = [pivots(end), block(end)];
        [S, L, order] = deal(S(swap, swap), L(swap, :), order(swap));
        rest = block(end) + 1:n;
        D(block, block) = S(block, block);
        if any(any(S(rest, block)))
            L(rest, block) = S(rest, block) / D(block, block);
            update = L(rest, block) * S(rest, block)';
            S(rest, rest) = S(rest, rest) - (update + update') / 2;
        end
        k = block(end) + 1;
    end
    L = L + eye(n);
    P = full(sparse(order, 1:n, 1));
    if issparse(A)
        [L, D, P] = deal(sparse(L), sparse(D), sparse(P));
    end
    if nargout < 3
        L = P * L;
    elseif any(strcmpi(varargin, 'vector'))
        P = order;
    end
    if upper_form
        L = L';
    end
end

function [pivots, block] = choose_pivots(S, k)
    % The last of pivots is to be moved to the last place of block.
    threshold = (1 + sqrt(17)) / 8;  % bounds the growth of the entries best
    [pivots, block] = deal(k);
    [largest, r] = max([0; abs(S(k + 1:end, k))]);
    r = k + r - 1;
    others = max([0; abs(S([k:r - 1, r + 1:end], r))]);
    if largest > 0 && abs(S(k, k)) * others < threshold * largest^2
        pivots = r;
        if abs(S(r, r)) < threshold * others
            block = [k, k + 1];
        end
    end
end
