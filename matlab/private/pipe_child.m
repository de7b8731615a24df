function child = pipe_child(command)
    % Start Python behind two pipes, for by_child. Octave only.
    mlock();
    [input, output, pid] = popen2(command{1}, command(2:end), true);
    ends = struct('input', input, 'input_name', fopen(input), 'output', output, ...
                  'output_name', fopen(output), 'pid', pid, 'parent', getpid());
    child = ends;
    child.exchange = @exchange;
    child.read_letter = @read_letter;
    stop = @stop_child;  % at exit the name alone would no longer be found
    child.cleanup = onCleanup(@() stop(ends));
    child.spool = sprintf('/proc/%d/fd/99', pid);
    if isunix()
        % Other children of Octave must not inherit the pipes and hold them open.
        fcntl(input, F_SETFD(), 1);
        fcntl(output, F_SETFD(), 1);
    end
end

function intact = is_intact(child)
    % After fclose('all') the ids may stand for the user's own files; after fork, two would share.
    intact = strcmp(fopen(child.input), child.input_name) && ...
             strcmp(fopen(child.output), child.output_name) && getpid() == child.parent;
end

function letter = read_letter(child)
    letter = '';
    if is_intact(child)
        letter = fread(child.output, 1, 'char=>char');
    end
end

function [reply, answered] = exchange(child, request)
    % See duquad/bridge/child.py. A reply follows its count of doubles. A count of 0 means "still
    % working": it lets Octave, which cannot be interrupted inside fread, see Ctrl-C.
    reply = [];
    answered = is_intact(child);
    if ~answered
        return
    end
    total = sum(cellfun('prodofsize', request));
    long = 15000;  % doubles; from here on the spool is faster than fwrite
    if total >= long && spooled(child.spool, request)
        fwrite(child.input, -total, 'double');
    else
        fwrite(child.input, vertcat(total, request{:}), 'double');
    end
    fflush(child.input);
    count = 0;
    while count == 0
        count = fread(child.output, 1, 'double');
    end
    if count > 0
        [reply, received] = fread(child.output, count, 'double');
        answered = received == count;
    else
        answered = false;
    end
end

function done = spooled(spool, request)
    % On Linux the child holds a file in memory. Without -append, save would try to replace it.
    done = strncmp(readlink(spool), '/memfd:duquad', 13);
    if done
        names = reshape(sprintf('v%07d', 1:numel(request)), 8, [])';
        parts = cell2struct(request, cellstr(names), 2);  %#ok<NASGU>
        save('-v4', '-append', spool, '-struct', 'parts');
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
