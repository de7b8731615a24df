function [results, output] = duquad_call(name, given)
    % DUQUAD_CALL  The door to Python for duquad, quadprog, linprog and lsqlin.
    %
    %   The first call of any of them starts Python, which takes half a second. To keep that out
    %   of a timing:
    %
    %     duquad_call('start')   starts Python and returns at once
    %     duquad_call('wait')    returns when Python is ready
    %
    %   [results, output] = duquad_call(name, given) calls the Python function of that name with
    %   the arguments in the cell given.
    %
    %   See also DUQUAD, DUQUAD_SELFTEST.
    persistent chosen_for hand_over
    wanted = getenv('DUQUAD_HANDOVER');
    if ~strcmp(wanted, chosen_for)
        hand_over = choose(wanted);
        chosen_for = wanted;
    end
    if nargin == 2
        [results, output] = unpack_reply(name, hand_over(pack_request([{name}, given])));
    else
        try
            hand_over(validatestring(name, {'start', 'wait'}));
        catch failure
            if ~strncmp(failure.identifier, 'duquad:', 7)  % those can wait for a real call
                rethrow(failure);
            end
        end
    end
end

function hand_over = choose(wanted)
    % The best way that this engine has. Each takes a request, or 'start' or 'wait'.
    any_way = isempty(wanted);
    if exist('popen2', 'builtin') && (any_way || strcmp(wanted, 'pipe'))
        outside = @(request) by_child(request, 'pipe');
    elseif (any_way || strcmp(wanted, 'java')) && usejava('jvm')
        outside = @(request) by_child(request, 'java');
    elseif any_way || strcmp(wanted, 'file')
        outside = @by_file;
    else
        outside = @refuse;
    end
    hand_over = outside;
    if (any_way || strcmp(wanted, 'py')) && ~isempty(which('pyenv'))
        hand_over = @(request) by_py(request, outside);
    end
end

function reply = refuse(~)
    reply = [];  %#ok<NASGU>
    error('duquad:handover', ...
          ['duquad: DUQUAD_HANDOVER is "%s", which is not possible here; expected py (in a ', ...
           'MATLAB whose pyenv can import duquad), pipe (in Octave), java (with a Java ', ...
           'runtime), file, or nothing'], getenv('DUQUAD_HANDOVER'));
end
