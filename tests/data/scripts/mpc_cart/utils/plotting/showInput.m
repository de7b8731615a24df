function ax = showInput(U, umax, name)
figure('Name', 'Input', 'NumberTitle', 'off', 'WindowState', 'maximized');
stairs(U, 'LineWidth', 1.5); hold on; grid on
yline([-umax umax], 'r--', {'min', 'max'});
title(name + ", " + numel(U) + " steps")
ax = gca;
ax.FontSize = 12;
ax.XAxis.Limits = [0 numel(U)];
ax.YLabel.String = 'u';
end
