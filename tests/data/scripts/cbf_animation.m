%% A unicycle's safety filter, animated
clear; close all;
obstacle = struct('Position', [2; 0.2], 'Radius', 0.8, 'Color', [0.8 0 0]);
robot.Position = [0; 0];
robot.heading = 0;
goal = [4; 0];

fig = figure(1); fig.Color = 'w'; fig.Position(3:4) = [500 300];
hold on; axis equal; axis([-1 5 -2 2]);
viscircles(obstacle.Position', obstacle.Radius, 'Color', obstacle.Color);
trail = animatedline('Color', '#0072BD', 'LineWidth', 2);
marker = plot(0, 0, 'ko', 'MarkerFaceColor', 'k');
options = optimoptions('quadprog', 'Display', 'off');
closest = inf;
for k = 1:100
    e = robot.Position - obstacle.Position;
    h = e'*e - obstacle.Radius^2;
    v = quadprog(eye(2), robot.Position - goal, -2*e', 2*h, [], [], [], [], [], options);
    robot.Position = robot.Position + 0.1*v;
    robot.heading = wrapToPi(atan2(v(2), v(1)) + 2*pi);
    closest = min(closest, norm(e));
    addpoints(trail, robot.Position(1), robot.Position(2));
    marker.XData = robot.Position(1); marker.YData = robot.Position(2);
    figure(fig); drawnow limitrate
end
[xs, ~] = getpoints(trail);
assert(closest >= obstacle.Radius && norm(robot.Position - goal) < 0.05)
assert(numel(xs) == 100 && marker.XData == xs(end) && fig.Position(3) == 500)
close all
