function environment = pyenv(varargin)
    % A stand-in for MATLAB's pyenv. STAND_IN_PYTHON is the user's choice of Python.
    if nargin > 0
        fprintf('PYENV WAS CHANGED\n');  % printed, since an error could be caught and lost
    end
    status = 'NotLoaded';
    if isappdata(0, 'stand_in_python')
        status = 'Loaded';
    end
    environment = struct('Executable', getenv('STAND_IN_PYTHON'), 'Status', status);
end
