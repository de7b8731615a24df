clear;clc;close all
cd(fileparts(which(mfilename)));
addpath .\lib
waypts = [0 0; 1 2; 3 1]'; ts = [0 1 2];
for dim = 1:2
    polys(:,:,dim) = fitAxis(waypts(dim,:), ts);
end
tt = 0:0.05:1;
xy = [polyval(flipud(polys(:,2,1)), tt); polyval(flipud(polys(:,2,2)), tt)];
plot(xy(1,:), xy(2,:), 'Color', [0 0.4 0.8 0.5], LineWidth=2);
assert(norm(xy(:, [1 end]) - waypts(:, 2:3)) < 1e-7)
% Through the midpoint at half time, the answer is the single quintic 10s^3 - 15s^4 + 6s^5.
one = fitAxis([0 0.5 1], ts);
assert(norm(one(:,1) - [0 0 0 10/8 -15/16 6/32]') < 1e-6)
close all
