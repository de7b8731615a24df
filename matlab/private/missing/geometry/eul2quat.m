function quaternions = eul2quat(angles, order)
    % A row [w x y z] for each row of angles, turning about the moving axes in that order.
    if nargin < 2
        order = 'ZYX';
    end
    w = ones(size(angles, 1), 1);
    v = zeros(size(angles));
    for j = 1:3
        c = cos(angles(:, j) / 2);
        s = sin(angles(:, j) / 2) * (upper(order(j)) == 'XYZ');
        [w, v] = deal(w .* c - dot(v, s, 2), w .* s + c .* v + cross(v, s, 2));
    end
    quaternions = [w, v];
end
