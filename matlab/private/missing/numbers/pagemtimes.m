function C = pagemtimes(A, B)
    % The product of each page of A with that of B. A plain matrix serves for every page.
    sizes = size(A(1, 1, :, :) + B(1, 1, :, :));
    C = zeros([size(A, 1), size(B, 2), sizes(3:end)]);
    for k = 1:size(A, 2)
        C = C + A(:, k, :, :) .* B(k, :, :, :);
    end
end
