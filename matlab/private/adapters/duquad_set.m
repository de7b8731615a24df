function whole = duquad_set(variable, subscripts, value)
    % The caller's variable after variable<subscripts> = value, where a dot may follow a handle.
    whole = [];
    if evalin('caller', ['exist(''', variable, ''', ''var'')'])
        whole = evalin('caller', variable);
    elseif any(strcmp(variable, {'gca', 'gcf'}))
        error('duquad:graphics', '%s is a function; write h = %s; first', variable, variable);
    end
    steps = substruct(subscripts{:});
    [owner, rest] = first_handle(whole, steps);
    if isempty(rest)
        if isempty(whole) && isnumeric(whole) && strcmp(steps(1).type, '()')
            whole = struct([]);
        end
        whole = subsasgn(whole, steps, value);
    else
        assign(owner, rest, value);
    end
end

function assign(owner, steps, value)
    name = steps(1).subs;
    current = [];
    if numel(steps) > 1 && (strcmp(steps(2).type, '.') || isstruct(owner) || isprop(owner, name))
        current = get_property(owner, name);
    end
    if numel(steps) > 1
        [inner, rest] = first_handle(current, steps(2:end));
        if ~isempty(rest)
            assign(inner, rest, value);
            return
        end
        value = subsasgn(current, steps(2:end), value);
    end
    [owner, name] = octave_property(owner, name);
    if any(strcmp(name, {'Title', 'XLabel', 'YLabel'})) && ischar(value)  % as a chart has them
        set(get(owner, name), 'String', value);
    elseif ~isempty(name)
        duquad_draw(@set, owner, name, value);
    end
end
