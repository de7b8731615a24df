function [results, output] = unpack_reply(name, reply)
    % A column of doubles cut into its pieces (see duquad/bridge/wire.py and server.py).
    % What Python warned of, printed or raised is repeated here, under the function's name.
    persistent last_names fields count
    pieces = mat2cell(reply, reply(2:reply(1)));
    for k = pieces{2}'
        pieces{k} = char(pieces{k}');
    end
    if reply(4)
        pass_on_notes(strtok(name, '_'), pieces{3});
    end
    if reply(5)
        fprintf('%s', pieces{4});
    end
    if ~strcmp(pieces{5}, last_names)
        last_names = char(pieces{5}(:)');
        fields = regexp(last_names, '\w+', 'match');
        count = numel(fields);
    end
    last = reply(1) - 1 - count;
    results = pieces(6:last);
    output = cell2struct(pieces(last + 1:last + count, :), fields, 1);
end

function pass_on_notes(name, notes)
    for note = regexp(notes, '(\w+) (\S+) ([^\n]*)', 'tokens')
        [action, identifier, text] = note{1}{:};
        if strcmp(action, 'warning')
            warning(identifier, '%s: %s', name, text);
        else
            error(identifier, '%s: %s', name, text);
        end
    end
end
