function ask_quadprog()
    % For "duquad compare --engine": this engine's answer to the QP in given.mat.
    p = load('given.mat');
    options = optimoptions('quadprog', 'Display', 'off');
    [found.x, found.fval, found.exitflag, output, found.lambda] = ...
        quadprog(p.H, p.f, p.A, p.b, p.Aeq, p.beq, p.lb, p.ub, [], options);
    found.iterations = output.iterations;
    found.engine = engine_name();
    save('found.mat', '-struct', 'found', '-v7');
end
