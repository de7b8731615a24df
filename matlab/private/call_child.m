function reply = call_child(request, precision)
    % Send a request to the Python child, starting one if need be, and wait for the reply.
    % Locked in memory, the child outlives "clear all"; its onCleanup ends it when Octave exits.
    persistent child
    % During a call only a local variable holds the child, so Ctrl-C or an error ends it too.
    busy = child;
    child = [];
    % After fclose('all') the ids may stand for the user's own files; after fork, two would share.
    if isstruct(busy) && strcmp(fopen(busy.input), busy.input_name) && ...
       strcmp(fopen(busy.output), busy.output_name) && getpid() == busy.parent
        [reply, answered] = exchange(busy.input, busy.output, request, precision);
        if answered
            child = busy;
            return
        end
    end

    busy = [];  %#ok<NASGU> ends the old child, whose file ids the new one may be given
    mlock();
    busy = start_child();
    [reply, answered] = exchange(busy.input, busy.output, request, precision);
    if ~answered
        error('duquad:python', 'duquad: Python ended without an answer; is memory short?');
    end
    child = busy;
end

function [reply, answered] = exchange(input, output, request, precision)
    % A request follows its size in bytes, a reply its count of doubles. A count of 0 means "still
    % working": it lets Octave, which cannot be interrupted inside fread, see Ctrl-C.
    fwrite(input, sizeof(request), 'double');
    fwrite(input, request, precision);
    fflush(input);
    count = 0;
    while count == 0
        count = fread(output, 1, 'double');
    end
    if count > 0
        [reply, received] = fread(output, count, 'double');
        answered = received == count;
    else
        [reply, answered] = deal([], false);
    end
end

function child = start_child()
    python = find_python();
    restore = clean_environment();  %#ok<NASGU>
    [input, output, pid] = popen2(python, {entry_script(), 'pipe'}, true);
    ends = struct('input', input, 'input_name', fopen(input), ...
                  'output', output, 'output_name', fopen(output), 'pid', pid);
    child = ends;
    child.parent = getpid();
    stop = @stop_child;  % at exit the name alone would no longer be found
    child.cleanup = onCleanup(@() stop(ends));
    if isunix()
        % Other children of Octave must not inherit the pipes and hold them open.
        fcntl(input, F_SETFD(), 1);
        fcntl(output, F_SETFD(), 1);
    end

    % A site's start-up file may print first. fgetl would look beyond the greeting, and block.
    heard = '';
    while isempty(strfind(heard, 'duquad is ready'))
        [letter, received] = fread(output, 1, 'char=>char');
        if received == 0
            error('duquad:python', 'duquad: %s ended as it started; run "duquad doctor"', python);
        end
        heard = [heard, letter];  %#ok<AGROW>
    end
end

function stop_child(child)
    % On Windows, which has no kill, the child ends on finding its pipes closed.
    if isunix() && waitpid(child.pid, WNOHANG()) == 0
        kill(child.pid, SIG().KILL);
        waitpid(child.pid);
    end
    if strcmp(fopen(child.input), child.input_name)
        fclose(child.input);
    end
    if strcmp(fopen(child.output), child.output_name)
        fclose(child.output);
    end
end
