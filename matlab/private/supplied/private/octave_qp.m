function [x, info, multipliers] = octave_qp(varargin)
    % Octave's qp, from whichever engine this is.
    if ~exist('OCTAVE_VERSION', 'builtin')
        [x, info, multipliers] = qp_in_child(varargin);
        return
    end
    own = fullfile(feval('__octave_config_info__', 'fcnfiledir'), 'optimization');
    if isfile('qp.m')  % a natural name for the user's script, which must not be run again
        here = cd(own);
        restore = onCleanup(@() cd(here));
    end
    [x, ~, info, multipliers] = qp(varargin{:});
end
