function child = java_child(command)
    % Start Python through Java's ProcessBuilder, for by_child. It needs no more than Java 6.
    mlock();
    words = javaObject('java.util.ArrayList');
    for k = 1:numel(command)
        words.add(command{k});
    end
    builder = javaObject('java.lang.ProcessBuilder', words);
    builder.redirectErrorStream(true);  % a pipe that nobody reads would fill, and stop the child
    try
        process = builder.start();
    catch
        error('duquad:python', 'duquad: %s cannot be started; run "duquad doctor"', command{1});
    end
    child.input = process.getOutputStream();
    child.output = javaMethod('newChannel', 'java.nio.channels.Channels', process.getInputStream());
    child.exchange = @exchange;
    child.read_letter = @read_letter;
    stop = @stop_child;  % at exit the name alone would no longer be found
    child.cleanup = onCleanup(@() stop(process));
end

function letter = read_letter(child)
    letter = char(typecast(read_bytes(child, 1), 'uint8'));
end

function [reply, answered] = exchange(child, call)
    % The wire is that of pipe_child. Java raises an error if the child has died.
    request = pack_request(call);
    total = numel(request);
    longest = 2^17;  % doubles at a time, since MATLAB gives Java little memory
    try
        head = 8 * total;
        for first = 1:longest:total
            child.input.write(typecast([head; request(first:min(first + longest - 1, total))], ...
                                       'int8'));
            head = [];
        end
        child.input.flush();
        count = 0;
        while count == 0
            count = typecast(read_bytes(child, 8), 'double');
        end
        reply = [];
        for first = 1:longest:count
            bytes = read_bytes(child, 8 * min(longest, count - first + 1));
            reply = [reply; typecast(bytes(:), 'double')];  %#ok<AGROW>
        end
        answered = ~isempty(count) && numel(reply) == count;
    catch
        [reply, answered] = deal([], false);
    end
end

function bytes = read_bytes(child, count)
    % Empty if the child ends first. An array would reach Java as a copy, so a buffer is filled.
    buffer = javaMethod('allocate', 'java.nio.ByteBuffer', count);
    while count > 0
        received = double(child.output.read(buffer));
        if received < 0
            bytes = zeros(0, 1, 'int8');
            return
        end
        count = count - received;
    end
    bytes = buffer.array();
end

function stop_child(process)
    process.destroy();
    process.waitFor();
end
