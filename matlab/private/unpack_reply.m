function [answers, output] = unpack_reply(reply, wants_output)
    % zopt, fopt, exitflag, lambda1 and lambda2, and the output struct, from a column of doubles
    % (see duquad/bridge/wire.py). Whatever Python printed, warned of or raised is repeated here.
    persistent last_names fields
    pieces = mat2cell(reply, reply(2:reply(1)));
    for k = pieces{2}'
        pieces{k} = char(pieces{k}');
    end
    if ~isempty(pieces{3})
        pass_on_notes(pieces{3});
    end
    answers = pieces(4:8);
    output = [];
    if wants_output
        names = pieces{9};
        pieces(1:9) = [];
        if ~strcmp(names, last_names)
            fields = cellstr(reshape(names, [], numel(pieces))');
            last_names = names;
        end
        output = cell2struct(pieces, fields, 1);
    end
end
