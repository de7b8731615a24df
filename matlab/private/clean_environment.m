function restore = clean_environment()
    % Until the result is cleared, children do not inherit settings that would break them:
    % another Python's home, and MATLAB's libraries, which are older than SciPy needs.
    names = {'PYTHONHOME', 'LD_LIBRARY_PATH'};
    before = cellfun(@getenv, names, 'UniformOutput', false);
    after = {'', before{2}};
    if ~exist('OCTAVE_VERSION', 'builtin')
        folders = strsplit(before{2}, pathsep());
        after{2} = strjoin(folders(~strncmp(folders, matlabroot(), numel(matlabroot()))), ...
                           pathsep());
    end
    changed = ~cellfun('isempty', before);
    restore = onCleanup(@() set_all(names(changed), before(changed)));
    set_all(names(changed), after(changed));
end

function set_all(names, values)
    for k = 1:numel(names)
        setenv(names{k}, values{k});
    end
end
