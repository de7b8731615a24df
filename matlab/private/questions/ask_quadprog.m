function ask_quadprog()
    % For "duquad compare --engine": this engine's own answer to the QP in given.mat, if it has one.
    p = load('given.mat');
    found.engine = engine_name();
    if exist('OCTAVE_VERSION', 'builtin')
        setenv('DUQUAD_QUADPROG', 'qp');
    elseif ~strncmp(which('quadprog'), matlabroot(), numel(matlabroot()))
        save('found.mat', '-struct', 'found', '-v7');
        return
    end
    options = optimoptions('quadprog', 'Display', 'off');
    [found.x, found.fval, found.exitflag, output, found.lambda] = ...
        quadprog(p.H, p.f, p.A, p.b, p.Aeq, p.beq, p.lb, p.ub, [], options);
    found.iterations = output.iterations;
    found.message = output.message;
    save('found.mat', '-struct', 'found', '-v7');
end
