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
    persistent chosen_for hand_over detail
    if ~strcmp(getenv('DUQUAD_HANDOVER'), chosen_for)
        chosen_for = getenv('DUQUAD_HANDOVER');
        [hand_over, detail] = choose(chosen_for);
    end
    if nargin == 2
        [results, output] = unpack_reply(name, hand_over([{name}, given], detail));
    else
        try
            hand_over(validatestring(name, {'start', 'wait'}), detail);
        catch failure
            if ~strncmp(failure.identifier, 'duquad:', 7)  % those can wait for a real call
                rethrow(failure);
            end
        end
    end
end

function [hand_over, detail] = choose(wanted)
    % The best way that this engine has. Each takes a call, or 'start' or 'wait', and its detail.
    any_way = isempty(wanted);
    if exist('popen2', 'builtin') && (any_way || strcmp(wanted, 'pipe'))
        [hand_over, detail] = deal(@by_child, 'pipe');
    elseif (any_way || strcmp(wanted, 'java')) && usejava('jvm')
        [hand_over, detail] = deal(@by_child, 'java');
    elseif any_way || strcmp(wanted, 'file')
        [hand_over, detail] = deal(@by_file, []);
    else
        [hand_over, detail] = deal(@refuse, []);
    end
    if (any_way || strcmp(wanted, 'py')) && exist('pyenv')  %#ok<EXIST>
        [hand_over, detail] = deal(@by_py, @(call) hand_over(call, detail));
    end
end

function reply = refuse(~, ~)
    reply = [];  %#ok<NASGU>
    error('duquad:handover', ...
          ['duquad: DUQUAD_HANDOVER is "%s", which is not possible here; expected py (in a ', ...
           'MATLAB whose pyenv can import duquad), pipe (in Octave), java (with a Java ', ...
           'runtime), file, or nothing'], getenv('DUQUAD_HANDOVER'));
end
