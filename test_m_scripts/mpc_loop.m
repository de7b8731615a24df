% Predictive control of a cart with limits on its force and speed: one warm-started QP a step.
Ad = [1 0.1; 0 1];
Bd = [0.005; 0.1];
horizon = 10;
steps = 60;

% The predicted states are free*state + forced*z, where z holds the inputs.
[free, forced] = predictions(Ad, Bd, horizon);
Q = kron(eye(horizon), diag([10, 1]));
H = forced' * Q * forced + 0.1 * eye(horizon);
speeds = 2:2:2 * horizon;
limit = ones(horizon, 1);

opt = struct('eps_ds', 1e-6, 'eps_pf', 1e-3, 'eps_inner', 1e-9);
states = [[2; 0], zeros(2, steps)];
inputs = zeros(1, steps);
zopt = zeros(horizon, 1);
for k = 1:steps
    drift = free * states(:, k);
    zopt = duquad(H, forced' * Q * drift, forced(speeds, :), -drift(speeds), ...
                  -0.8 * limit, 0.8 * limit, -limit, limit, zopt, opt);
    inputs(k) = zopt(1);
    states(:, k + 1) = Ad * states(:, k) + Bd * inputs(k);
end
fprintf('final position %.4f, top speed %.4f\n', states(1, end), max(abs(states(2, :))));

function [free, forced] = predictions(Ad, Bd, horizon)
    free = zeros(2 * horizon, 2);
    forced = zeros(2 * horizon, horizon);
    for k = 1:horizon
        free(2 * k - 1:2 * k, :) = Ad^k;
        for j = 1:k
            forced(2 * k - 1:2 * k, j) = Ad^(k - j) * Bd;
        end
    end
end
