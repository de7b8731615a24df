function [x, info, multipliers] = octave_qp(varargin)
    % Octave's qp. It is out of reach in MATLAB, and where the user has a qp.m of their own.
    if exist('OCTAVE_VERSION', 'builtin') && ...
       startsWith(which('qp'), feval('__octave_config_info__', 'fcnfiledir'))
        [x, ~, info, multipliers] = qp(varargin{:});
    else
        [x, info, multipliers] = qp_in_child(varargin);
    end
end
