function reply = hand_over(request)
    % Give Python a request and return its reply, by the best way this engine has.
    persistent has_py has_pipes
    if isempty(has_py)
        has_py = exist('pyenv') > 0;  %#ok<EXIST> it may be a file or built in
        has_pipes = exist('popen2', 'builtin') > 0;
    end

    wanted = getenv('DUQUAD_HANDOVER');
    any_way = isempty(wanted);
    if has_py && (any_way || strcmp(wanted, 'py'))
        reply = by_py(request);
        if ~isempty(reply)
            return
        end
    end
    if has_pipes && (any_way || strcmp(wanted, 'pipe'))
        reply = by_pipe(request);
    elseif any_way || strcmp(wanted, 'file')
        reply = by_file(request);
    else
        error('duquad:handover', ...
              ['duquad: DUQUAD_HANDOVER is "%s", which is not possible here; expected py (in a ', ...
               'MATLAB whose pyenv can import duquad), pipe (in Octave), file, or nothing'], wanted);
    end
end
