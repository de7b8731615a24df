function reply = by_py(call, fallback)
    % Hand over inside MATLAB's own Python. If that one cannot serve, use the fallback.
    % pyenv is only read: its settings outlive MATLAB, and they are the user's.
    persistent state usable
    reply = [];
    try
        environment = pyenv();
        if ~strcmp(state, state_of(environment))
            state = state_of(environment);
            usable = false;
            usable = enter(environment);
            state = state_of(pyenv());
        end
        if usable
            if iscell(call)
                reply = double(py.duquad.bridge.server.answer(pack_request(call)'));
                reply = reply(:);
            end
            return
        end
    catch failure
        if usable
            state = [];
            warning('duquad:py', 'duquad: MATLAB''s Python failed (%s)', failure.message);
        end
    end
    reply = fallback(call);
end

function state = state_of(environment)
    state = [char(environment.Status), ' ', char(environment.Executable)];
end

function usable = enter(environment)
    % A Python once loaded cannot be exchanged, so one not yet loaded is tried from outside first.
    python = char(environment.Executable);
    usable = strcmp(char(environment.Status), 'Loaded') || ...
             (~isempty(python) && run_python(python, {'check'}) == 0);
    if usable
        py.runpy.run_path(entry_script());
    end
end
