function [y, x] = dlsim(A, B, C, D, u, state)
    % dlsim(A, B, C, D, u, x0) or dlsim(num, den, u): a discrete response, one row for each step.
    if nargin == 3
        u = C;
        [A, B, C, D] = tf2ss(A, B);
    end
    if nargin < 6
        state = zeros(size(A, 1), 1);
    end
    u = reshape(u, [], size(B, 2));
    x = zeros(size(u, 1), size(A, 1));
    for k = 1:size(u, 1)
        x(k, :) = state;
        state = A * state(:) + B * u(k, :)';
    end
    y = x * C' + u * D';
end
