function reply = by_child(request, way)
    % Hand over to one long-lived Python child, reached by 'pipe' or by 'java'.
    % Locked in memory, the child outlives "clear all"; its onCleanup ends it with the engine.
    persistent idle
    % During a call only a local variable holds the child, so Ctrl-C or an error ends it too.
    child = idle;
    idle = [];
    if isstruct(child) && strcmp(child.way, way)
        [reply, child, answered] = ask(child, request);
        if answered
            idle = child;
            return
        end
    end

    child = [];  %#ok<NASGU> ends the old child, whose file ids the new one may be given
    mlock();
    [reply, child, answered] = ask(start_child(way), request);
    if answered
        idle = child;
    elseif child.ready
        error('duquad:python', 'duquad: Python ended without an answer; is memory short?');
    else
        error('duquad:python', 'duquad: %s ended as it started; run "duquad doctor". %s', ...
              find_python(), child.heard);
    end
end

function child = start_child(way)
    command = {find_python(), entry_script(), way};
    restore = clean_environment();  %#ok<NASGU>
    if strcmp(way, 'pipe')
        child = pipe_child(command);
    else
        child = java_child(command);
    end
    child.way = way;
    child.ready = false;
    child.heard = '';
end

function [reply, child, answered] = ask(child, request)
    if child.ready && iscell(request)
        [reply, answered] = child.exchange(child, request);
        return
    end
    reply = [];
    answered = true;
    if ~child.ready && ~isequal(request, 'start')
        child = await_greeting(child);
        answered = child.ready;
    end
    if answered && iscell(request)
        [reply, answered] = child.exchange(child, request);
    end
end

function child = await_greeting(child)
    % A site's start-up file may print first. Reading beyond the greeting would block.
    while ~child.ready
        letter = child.read_letter(child);
        if isempty(letter)
            return
        end
        child.heard(end + 1) = letter;
        child.ready = ~isempty(strfind(child.heard, 'duquad is ready'));
    end
end
