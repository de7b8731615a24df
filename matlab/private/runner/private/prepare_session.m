function before = prepare_session(job)
    % Set the engine up for the script, and return what a shared MATLAB must get back.
    before = struct('folder', pwd(), 'path', path(), 'python', getenv('DUQUAD_PYTHON'), ...
                    'visible', get(0, 'DefaultFigureVisible'));
    before.figures = findall(0, 'Type', 'figure');
    setenv('DUQUAD_PYTHON', job.python);
    addpath(job.matlab_folder);
    if ~isempty(job.needs_python)
        duquad_call('start');
    end
    if ~isempty(job.headless)
        set(0, 'DefaultFigureVisible', 'off');
    end
    if job.is_octave
        prepare_octave(job);
    end
    if isempty(which('quadprog'))
        add_folder(job, 'supplied', '-begin');  % then MATLAB's optimoptions refuses that name
    else
        add_folder(job, 'supplied', '-end');
    end
    add_folder(job, 'copies', '-begin');
    add_folder(job, 'replacements', '-begin');
    if ~isempty(job.needs_python)
        duquad_call('wait');  % so that tic and toc round the first call time the solve
    end
    cd(job.script_folder);
end

function add_folder(job, name, place)
    folder = fullfile(job.folder, name);
    if exist(folder, 'dir')
        before = warning('off', 'MATLAB:dispatcher:nameConflict');
        addpath(folder, place);
        warning(before);
    end
end
