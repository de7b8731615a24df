% Smooth a jagged path inside boxes, and record it
s = (0:20)'; rough = [s, 0.3*(-1).^s];
n = length(s); D = diff(speye(n), 2);
smooth = zeros(n, 2);
for c = 1:2
    slack = 0.7*[0; ones(n-2,1); 0];
    smooth(:,c) = quadprog(D'*D, zeros(n,1), [], [], [], [], rough(:,c) - slack, rough(:,c) + slack);
end
yaw = atan2(diff(smooth(:,2)), diff(smooth(:,1)));
R = eul2rotm([yaw(1) + pi/2 0 0]);
name = [tempname '.avi'];
video = VideoWriter(name); video.FrameRate = 10; open(video);
h = gobjects(1, 2);
h(1) = plot(rough(:,1), rough(:,2)); hold on
h(2) = plot(NaN, NaN); h(2).XData = []; h(2).YData = [];
for k = 1:n
    h(2).XData(end+1) = smooth(k,1);
    h(2).YData(end+1) = smooth(k,2);
end
writeVideo(video, getframe(gcf)); close(video);
info = dir(name); delete(name);
assert(norm(smooth - [s, 0.3*ones(n,1)]) < 1e-4 && norm(R*[1; 0; 0] - [0; 1; 0]) < 1e-4)
assert(isequal(h(2).XData, smooth(:,1)') && info.bytes > 1000)
close all
