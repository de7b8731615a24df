function [results, output] = unpack_reply(name, reply)
    % A column of doubles cut into its pieces (see duquad/bridge/wire.py and server.py).
    % What Python warned of, printed or raised is repeated here, under the function's name.
    persistent last_text texts places fields of_results of_output
    persistent notes printed has_notes has_printed
    pieces = mat2cell(reply, reply(2:reply(1)));
    text = char(pieces{2}');
    if ~strcmp(text, last_text)
        last_text = [];
        texts = [{'', ''}, regexp(text, char(31), 'split')]';
        fields = regexp(texts{5}, '\w+', 'match');
        of_results = 6:numel(texts) - numel(fields);
        of_output = (numel(texts) - numel(fields) + 1:numel(texts))';
        places = find(~cellfun('isempty', texts));
        [notes, printed] = texts{3:4};
        [has_notes, has_printed] = deal(~isempty(notes), ~isempty(printed));
        texts = texts(places);
        last_text = text;
    end
    if has_notes
        pass_on_notes(strtok(name, '_'), notes);
    end
    if has_printed
        fprintf('%s', printed);
    end
    pieces(places) = texts;
    results = pieces(of_results);
    output = cell2struct(pieces(of_output), fields, 1);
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
