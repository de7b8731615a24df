function s = report(fval)
% 输出结果
s = ['最优值' num2str(fval, '%.2f')];
