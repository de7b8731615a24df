function reply = by_child(call, way)
    % Hand over to one long-lived Python child, reached by 'pipe' or by 'java'.
    % Locked in memory, the child outlives "clear all"; its onCleanup ends it with the engine.
    persistent idle
    % During a call only a local variable holds the child, so Ctrl-C or an error ends it too.
    child = idle;
    idle = [];
    answered = isstruct(child) && strcmp(child.way, way);
    if answered && child.ready && iscell(call)
        [reply, answered] = child.exchange(child, call);
    elseif answered
        [reply, answered, child] = greet_and_ask(child, call);
    end
    if ~answered
        child = [];  %#ok<NASGU> ends the old child, whose file ids the new one may be given
        mlock();
        [reply, answered, child] = greet_and_ask(start_child(way), call);
        if ~child.ready && ~answered
            error('duquad:python', 'duquad: %s ended as it started; run "duquad doctor". %s', ...
                  find_python(), child.heard);
        elseif ~answered
            error('duquad:python', 'duquad: Python ended without an answer; is memory short?');
        end
    end
    idle = child;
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

function [reply, answered, child] = greet_and_ask(child, call)
    [reply, answered] = deal([], true);
    if ~isequal(call, 'start')
        child = await_greeting(child);
        answered = child.ready;
    end
    if answered && iscell(call)
        [reply, answered] = child.exchange(child, call);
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
