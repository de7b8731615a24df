function before = prepare_session(job)
    % Set the engine up for the script, and return what a shared MATLAB must get back.
    before = struct('folder', pwd(), 'path', path(), 'python', getenv('DUQUAD_PYTHON'), ...
                    'visible', get(0, 'DefaultFigureVisible'));
    before.figures = findall(0, 'Type', 'figure');
    setenv('DUQUAD_PYTHON', job.python);
    if ~isempty(job.headless)
        set(0, 'DefaultFigureVisible', 'off');
    end
    addpath(job.matlab_folder);
    supplied = fullfile(job.folder, 'supplied');
    if isfolder(supplied) && isempty(which('quadprog'))
        addpath(supplied);  % in front: without quadprog, MATLAB's optimoptions refuses its name
    elseif isfolder(supplied)
        addpath(supplied, '-end');
    end
    if job.is_octave
        prepare_octave(job);
    end
    cd(job.script_folder);
end

function prepare_octave(job)
    warning('off', 'backtrace');
    warning('off', 'Octave:shadowed-function');  % test.m hides Octave's own test
    warning('off', 'Octave:function-name-clash');  % MATLAB does not mind
    warning('off', 'Octave:gnuplot-graphics');
    warning('off', 'print:nogs');
    crash_dumps_octave_core(false);
    page_screen_output(false);
    folder = fullfile(job.folder, 'for_octave');
    if isfolder(folder)
        setappdata(0, 'duquad_print', @print);
        addpath(folder);
    end
    feval('__mfile_encoding__', job.encoding);
end
