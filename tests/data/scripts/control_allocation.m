function control_allocation
% Share a wrench among thrusters, by each of three methods
B = [1 1 0 0; 0 0 1 1; -0.5 0.5 -1 1];
tau = [1; 0.4; 0.2];
methods = ["pinv", "qp", "kkt"];
u = zeros(4, numel(methods));
for i = 1:length(methods)
    u(:, i) = allocate(B, tau, methods(i));
    fprintf('%-5s: %s\n', methods(i), mat2str(u(:, i)', 3));
end
assert(max(abs(u - u(:, 1)), [], 'all') < 1e-7)
end

function u = allocate(B, tau, method)
if method == "pinv"
    u = lsqminnorm(B, tau);
elseif method ~= "kkt"
    u = quadprog(eye(4), zeros(4,1), [], [], B, tau, -ones(4,1), ones(4,1), [], optimset('Display','off'));
else
    [L, D, p] = ldl([eye(4) B'; B zeros(3)], 'vector');
    rhs = [zeros(4,1); tau];
    z(p) = L'\(D\(L\rhs(p)));
    u = z(1:4)';
end
end
