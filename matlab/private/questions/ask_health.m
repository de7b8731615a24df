function ask_health()
    % For "duquad doctor": try each thing that a script needs. Each gives its result or its error.
    p = load('given.mat');
    found.engine = engine_name();
    wanted = getenv('DUQUAD_HANDOVER');
    restore = onCleanup(@() setenv('DUQUAD_HANDOVER', wanted));
    found.release = version('-release');
    ways = {'py', 'java', 'file'};
    if ~isempty(which('popen2')) && isempty(which('pyenv'))
        ways = {'pipe', 'file'};  % Octave has no need of Java
    elseif ~usejava('jvm')
        ways(2) = [];
    end
    for k = 1:numel(ways)
        setenv('DUQUAD_HANDOVER', ways{k});
        found.handovers.(ways{k}) = attempt(@() duquad(p.H, p.c, p.A, p.b, [], [], [], [], [], ...
                                                       struct('algorithm', 0)));
    end
    found.quadprog = attempt(@() quadprog(p.H, p.c, p.A, p.b, [], [], [], [], [], ...
                                          optimoptions('quadprog', 'Display', 'off')));
    found.quadprog_file = which('quadprog');
    if exist('OCTAVE_VERSION', 'builtin')
        names = cellfun(@(package) package.name, pkg('list'), 'UniformOutput', false);
        found.packages = sprintf(' %s', names{:});
        found.blas = version('-blas');
    end
    found.figures = attempt(@draw);
    save('found.mat', '-struct', 'found', '-v7');
end

function result = attempt(action)
    try
        result = action();
    catch failure
        result = failure.message;
    end
end

function drawn = draw()
    window = figure('Visible', 'off');
    cleanup = onCleanup(@() delete(window));
    plot([0, 1]);
    print(window, '-dpng', 'trial.png');
    drawn = isfile('trial.png');
end
