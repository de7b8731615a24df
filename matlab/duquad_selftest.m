function passed = duquad_selftest(ways, runs)
    % DUQUAD_SELFTEST  Replay recorded runs of the 2014 toolbox through each way to Python.
    %
    %   duquad_selftest                        all 84 runs by py, pipe, java and file
    %   duquad_selftest({'py', 'java'}, 1:10)  some ways, and some runs
    %   passed = duquad_selftest(...)          true if a way was possible, and none failed
    %
    %   It prints a short report to paste into a bug report. The way by file takes a minute.
    %
    %   See also DUQUAD.
    recorded = load(fullfile(fileparts(mfilename('fullpath')), 'private', 'toolbox_runs.mat'));
    if nargin < 1
        ways = {'py', 'pipe', 'java', 'file'};
    end
    if nargin < 2
        runs = 1:numel(recorded.cases);
    end
    cases = recorded.cases(runs);
    wanted = getenv('DUQUAD_HANDOVER');
    restore = onCleanup(@() setenv('DUQUAD_HANDOVER', wanted));

    engines = {'MATLAB', 'Octave'};
    say('engine', [engines{1 + (exist('OCTAVE_VERSION', 'builtin') > 0)}, ' ', version(), ...
                   ' on ', computer()]);
    say('Java', attempt(@() strtok(version('-java'), char(10))));  %#ok<CHARTEN>
    say('pyenv', attempt(@describe_pyenv));
    say('Python', attempt(@describe_python));
    outcomes = [];
    for way = reshape(cellstr(ways), 1, [])
        setenv('DUQUAD_HANDOVER', way{1});
        try
            [report, agreed] = replay(cases);
        catch failure
            [report, agreed] = deal(['FAILED: ', describe_failure(failure)], false);
            if strcmp(failure.identifier, 'duquad:handover')
                [report, agreed] = deal('not possible here', []);
            end
        end
        say(way{1}, report);
        outcomes = [outcomes, agreed];  %#ok<AGROW>
    end
    if nargout > 0
        passed = ~isempty(outcomes) && all(outcomes);
    end
end

function say(subject, text)
    fprintf('%-7s %s\n', subject, text);
end

function text = attempt(describe)
    try
        text = describe();
    catch failure
        text = failure.message;
    end
end

function text = describe_pyenv()
    text = 'none';
    if ~isempty(which('pyenv'))
        environment = pyenv();
        text = [char(environment.Executable), ' (', char(environment.Status), ')'];
    end
end

function text = describe_python()
    [~, said] = run_python(find_python(), {'describe'});
    text = [find_python(), ': ', said];
end

function text = describe_failure(failure)
    text = failure.message;
    if ~isempty(failure.stack)
        text = sprintf('%s (%s, line %d)', text, failure.stack(1).name, failure.stack(1).line);
    end
end

function [report, agreed] = replay(cases)
    differences = cellfun(@first_difference, cases, 'UniformOutput', false);
    differences = differences(~cellfun('isempty', differences));
    agreed = isempty(differences);
    report = sprintf('%d of %d runs agree; a small call takes %.1f ms', ...
                     numel(cases) - numel(differences), numel(cases), 1e3 * seconds_a_call());
    if ~agreed
        report = sprintf('FAILED: %s; %s', report, differences{1});
    end
end

function difference = first_difference(r)
    answer = cell(1, 6);
    % evalc keeps the messages of runs that end at their limit out of the report.
    evalc('[answer{:}] = duquad(r.H, r.c, r.A, r.b, r.lb_hat, r.ub_hat, r.lb, r.ub, r.z0, r.opt);');
    [ours.zopt, ours.fopt, ours.exitflag, output, lambda1, lambda2] = answer{:};
    % The toolbox cuts its multipliers short.
    ours.lambda1 = lambda1(1:min(size(r.A)));
    ours.lambda2 = lambda2(1:min([size(r.A), numel(lambda2)]));
    for name = fieldnames(r.output)'
        [ours.(name{1}), r.(name{1})] = deal(output.(name{1}), r.output.(name{1}));
    end
    difference = '';
    for name = fieldnames(ours)'
        if ~agree(ours.(name{1}), r.(name{1}))
            difference = sprintf('%s differs in %s', name{1}, r.name);
            return
        end
    end
end

function same = agree(ours, theirs)
    same = strcmp(class(ours), class(theirs)) && isequal(size(ours), size(theirs)) && ...
           all(abs(ours - theirs) <= 1e-8);
end

function best = seconds_a_call()
    [best, began] = deal(Inf, tic());
    while toc(began) < 0.2 || isinf(best)
        call = tic();
        duquad([2, 1; 1, 2], [1; 1], [1, 1], 1);
        best = min(best, toc(call));
    end
end
