function require_octaves(name)
    % Refuse to go on unless qp or sqp, as named, is Octave's own.
    if ~exist('OCTAVE_VERSION', 'builtin')
        error('duquad:octave', 'duquad: this needs Octave''s %s, which MATLAB does not have', name);
    end
    library = feval('__octave_config_info__', 'fcnfiledir');
    if ~strncmp(which(name), library, numel(library))
        error('duquad:octave', 'duquad: %s hides Octave''s %s, which is needed here; rename it', ...
              which(name), name);
    end
end
