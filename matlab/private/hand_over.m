function reply = hand_over(given)
    % Give Python the arguments of duquad and return its reply, by the best way this engine has.
    persistent chosen_for way
    wanted = getenv('DUQUAD_HANDOVER');
    if ~strcmp(wanted, chosen_for)
        way = choose(wanted);
        chosen_for = wanted;
    end
    reply = way(given);
end

function way = choose(wanted)
    any_way = isempty(wanted);
    if exist('popen2', 'builtin') && (any_way || strcmp(wanted, 'pipe'))
        fallback = @by_pipe;
    elseif any_way || strcmp(wanted, 'file')
        fallback = @by_file;
    else
        fallback = @refuse;
    end
    way = fallback;
    if ~isempty(which('pyenv')) && (any_way || strcmp(wanted, 'py'))
        way = @(given) by_py(given, fallback);
    end
end

function reply = refuse(~)
    reply = [];  %#ok<NASGU>
    error('duquad:handover', ...
          ['duquad: DUQUAD_HANDOVER is "%s", which is not possible here; expected py (in a ', ...
           'MATLAB whose pyenv can import duquad), pipe (in Octave), file, or nothing'], ...
          getenv('DUQUAD_HANDOVER'));
end
