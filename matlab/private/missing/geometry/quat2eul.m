function angles = quat2eul(quaternions, varargin)
    % A row [yaw pitch roll] for each row [w x y z]. The only order is ZYX.
    angles = rotm2eul(quat2rotm(quaternions), varargin{:});
end
