function angles = rotm2eul(R, order)
    % A row [yaw pitch roll] for each rotation matrix. The only order is ZYX.
    if nargin > 1 && ~strcmpi(order, 'ZYX')
        error('duquad:rotm2eul', 'rotm2eul: in Octave the order must be ZYX, not %s', order);
    end
    at = @(i, j) reshape(R(i, j, :), [], 1);
    level = hypot(at(1, 1), at(2, 1));
    yaw = atan2(at(2, 1), at(1, 1)) .* (level > 10 * eps);  % upright, only the roll turns
    roll = atan2(sin(yaw) .* at(1, 3) - cos(yaw) .* at(2, 3), ...
                 cos(yaw) .* at(2, 2) - sin(yaw) .* at(1, 2));
    angles = [yaw, atan2(-at(3, 1), level), roll];
end
