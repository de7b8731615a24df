% How fast the rows' violation falls under DGM and DFGM, in the last and the average point.
[H, c, A, b] = make_problem(12, 18);
opt = struct('eps_ds', 1e-4, 'eps_pf', 0.05, 'eps_inner', 1e-10, 'maxiter_outer', 5000);

[names, violations] = deal(cell(1, 4));
figure;
for k = 1:4
    opt.algorithm = k;
    [zopt, fopt, exitflag, output] = duquad(H, c, A, b + 1, [], [], [], [], [], opt);
    names{k} = output.algorithm;
    violations{k} = output.pf_vector;
    loglog(output.pf_vector);
    hold on;
end
legend(names);
xlabel('outer iteration');
ylabel('violation of the rows');
