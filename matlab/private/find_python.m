function python = find_python()
    % DUQUAD_PYTHON if that is set, else the first likely Python that can import duquad.
    persistent found
    python = getenv('DUQUAD_PYTHON');
    if ~isempty(python)
        return
    end
    if isempty(found)
        found = first_that_works(candidates());
    end
    python = found;
end

function python = first_that_works(pythons)
    tried = '';
    for k = 1:numel(pythons)
        python = pythons{k};
        [status, said] = run_python(python, {'check'});
        if status == 0
            return
        end
        tried = sprintf('%s\n  %s: %s', tried, python, regexp(said, '[^\n]*$', 'match', 'once'));
    end
    error('duquad:python', ...
          ['duquad: found no Python that can import duquad. Run "duquad matlab-path" once in a ', ...
           'terminal, or setenv(''DUQUAD_PYTHON'', ''/path/to/python''). Tried:%s'], tried);
end

function pythons = candidates()
    folder = fileparts(fileparts(mfilename('fullpath')));
    % Installed, this folder is PREFIX/lib/python3.x/site-packages/duquad/_shipped/matlab, and
    % on Windows one level less deep. In a checkout it lies beside .venv.
    if ispc()
        pythons = {fullfile(above(folder, 5), 'Scripts', 'python.exe'), ...
                   fullfile(above(folder, 5), 'python.exe'), ...
                   fullfile(above(folder, 1), '.venv', 'Scripts', 'python.exe')};
        on_path = {'python', 'py'};
    else
        [~, name, minor] = fileparts(above(folder, 4));
        pythons = {fullfile(above(folder, 6), 'bin', [name, minor]), ...
                   fullfile(above(folder, 1), '.venv', 'bin', 'python')};
        pythons = pythons([strncmp(name, 'python', 6), true]);
        on_path = {'python3', 'python'};
    end
    pythons = [recorded_for(folder), pythons];
    pythons = [pythons(are_files(pythons)), on_path];
end

function folder = above(folder, levels)
    for k = 1:levels
        folder = fileparts(folder);
    end
end

function pythons = recorded_for(folder)
    % What "duquad matlab-path" noted: on each line a folder, a tab and its Python.
    settings = getenv('XDG_CONFIG_HOME');
    if ispc()
        settings = getenv('APPDATA');
    elseif isempty(settings)
        settings = fullfile(getenv('HOME'), '.config');
    end
    record = fullfile(settings, 'duquad', 'pythons.txt');
    pythons = {};
    if are_files({record})
        for line = regexp(fileread(record), '([^\t\n]+)\t([^\r\n]+)', 'tokens')
            if strcmp(line{1}{1}, folder)
                pythons = line{1}(2);
            end
        end
    end
end
