% Differential inverse kinematics of a planar arm with joint limits
clearvars; arm = struct('Name', "planar", 'L', [1 1 0.5]);
q = [0.3; 0.3; 0.3]; target = [0.5; 1.5];
history = strings(1, 0);
for it = 1:50
    [p, J] = kinematics(arm, q);
    if norm(target - p) < 1e-8, break, end
    dq = quadprog(J'*J + 1e-4*eye(3), -J'*(target - p), [], [], [], [], max(-0.3, -2 - q), min(0.3, 2 - q), [], ...
                  optimoptions('quadprog', 'Display', "off"));
    q = q + dq;
    history(end+1) = "step " + it;
end
switch arm.Name
    case "planar", disp("Converged after " + history(end))
    otherwise, error("no such arm")
end
assert(norm(kinematics(arm, q) - target) < 1e-6 && all(abs(q) <= 2 + 1e-9) && history(2) == "step 2")

function [p, J] = kinematics(arm, q)
    c = arm.L(:).*cos(cumsum(q)); s = arm.L(:).*sin(cumsum(q));
    p = [sum(c); sum(s)];
    J = [-flip(cumsum(flip(s)))'; flip(cumsum(flip(c)))'];
end
