function child = pipe_child(command)
    % Start Python behind two pipes, for by_child. Octave only.
    mlock();
    [input, output, pid] = popen2(command{1}, command(2:end), true);
    ends = {input, output, fopen(input), fopen(output), getpid()};
    child.ends = ends;
    child.exchange = @exchange;
    child.read_letter = @read_letter;
    stop = @stop_child;  % at exit the name alone would no longer be found
    child.cleanup = onCleanup(@() stop(pid, ends{1:4}));
    child.spool = sprintf('/proc/%d/fd/99', pid);  % see duquad/bridge/child.py
    if isunix()
        % Other children of Octave must not inherit the pipes and hold them open.
        fcntl(input, F_SETFD(), 1);
        fcntl(output, F_SETFD(), 1);
    end
end

function letter = read_letter(child)
    [~, output, ~, output_name] = child.ends{1:4};
    letter = '';
    if strcmp(fopen(output), output_name)
        letter = fread(output, 1, 'char=>char');
    end
end

function [reply, answered] = exchange(child, call)
    % A call first goes as save writes it (see duquad/bridge/shortcut.py): a small one through the
    % pipe, a large one through the child's spool. A reply of one number asks for the packed form.
    [input, output, input_name, output_name, parent] = child.ends{:};
    % After fclose('all') the ids may stand for the user's own files; after fork, two would share.
    answered = strcmp(fopen(input), input_name) && strcmp(fopen(output), output_name) && ...
               getpid() == parent;
    reply = 0;
    if ~answered
        return
    end
    small = sizeof(call) < 10000;  % bytes; from here on the spool is the faster
    if small || strncmp(readlink(child.spool), '/memfd:duquad', 13)
        saved = '';
        try
            if small
                saved = 'Octave';  % all that is sent if save fails
                saved = save('-binary', '-', 'call');
            else
                save('-binary', '-append', child.spool, 'call');  % or it would replace the file
            end
        catch
            % An object cannot be saved. The child finds the message cut short, and asks again.
        end
        [reply, answered] = send(input, output, saved, 'char');
    end
    if answered && isscalar(reply)
        [reply, answered] = send(input, output, pack_request(call), 'double');
    end
end

function [reply, answered] = send(input, output, request, precision)
    % A request follows its size in bytes, a reply its count of doubles. A count of 0 means "still
    % working": it lets Octave, which cannot be interrupted inside fread, see Ctrl-C.
    fwrite(input, sizeof(request), 'double');
    fwrite(input, request, precision);
    fflush(input);
    count = 0;
    while count == 0
        count = fread(output, 1, 'double');
    end
    if count
        [reply, received] = fread(output, count, 'double');
        answered = received == count;
    else
        [reply, answered] = deal([], false);
    end
end

function stop_child(pid, input, output, input_name, output_name)
    % On Windows, which has no kill, the child ends on finding its pipes closed.
    if isunix() && waitpid(pid, WNOHANG()) == 0
        kill(pid, SIG().KILL);
        waitpid(pid);
    end
    if strcmp(fopen(input), input_name)
        fclose(input);
    end
    if strcmp(fopen(output), output_name)
        fclose(output);
    end
end
