function handle = octave_function(name)
    % Octave's own qp or sqp, even where the current folder has a namesake.
    if ~exist('OCTAVE_VERSION', 'builtin')
        error('duquad:octave', 'duquad: this needs Octave''s %s, which MATLAB does not have', name);
    end
    folder = fullfile(feval('__octave_config_info__', 'fcnfiledir'), 'optimization');
    if ~strncmp(which(name), folder, numel(folder))
        here = pwd();
        restore = onCleanup(@() cd(here));
        cd(folder);
    end
    handle = str2func(name);
end
