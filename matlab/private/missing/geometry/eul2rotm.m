function R = eul2rotm(angles, order)
    % A rotation matrix for each row of angles, turning about the moving axes in that order.
    if nargin < 2
        order = 'ZYX';
    end
    about = struct('X', @rotx, 'Y', @roty, 'Z', @rotz);
    R = repmat(full(eye(3)), [1, 1, size(angles, 1)]);
    for k = 1:size(angles, 1)
        for j = 1:3
            R(:, :, k) = R(:, :, k) * feval(about.(upper(order(j))), rad2deg(angles(k, j)));
        end
    end
end
