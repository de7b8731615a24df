function quit(varargin)
    % The runner must keep the script's results and its status before MATLAB goes.
    status = [varargin{cellfun(@isnumeric, varargin)}, 0];
    if isappdata(0, 'duquad_exit')
        feval(getappdata(0, 'duquad_exit'), status(1));
    end
    builtin('quit', status(1));
end
