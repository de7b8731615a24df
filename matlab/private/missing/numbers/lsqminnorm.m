function x = lsqminnorm(A, b, varargin)
    % The shortest least-squares solution. A tolerance for the rank may follow.
    tolerance = varargin(cellfun(@isnumeric, varargin));
    x = pinv(full(A), tolerance{:}) * b;
end
