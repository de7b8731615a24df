function R = quat2rotm(quaternions)
    % A rotation matrix for each row [w x y z].
    R = zeros(3, 3, size(quaternions, 1));
    for k = 1:size(quaternions, 1)
        q = quaternions(k, :) / norm(quaternions(k, :));
        cross_with = [0, -q(4), q(3); q(4), 0, -q(2); -q(3), q(2), 0];
        R(:, :, k) = eye(3) + 2 * q(1) * cross_with + 2 * cross_with^2;
    end
end
