% 模型预测控制：二次规划求解
clear; clc;
H = [1 -1; -1 2]; f = [-2; -6];   % 目标函数
A = [1 1; -1 2; 2 1]; b = [2; 2; 3];
[x, fval] = quadprog(H, f, A, b, [], [], zeros(2,1));
message = report(fval);
disp(message);
assert(norm(x - [2; 4]/3) < 1e-7);
assert(isequal(double(unicode2native(message(1:end-5), 'UTF-16BE')), [103 0 79 24 80 60]));
