function [pieces, output] = unpack_reply(reply)
    % A column of doubles cut into its pieces (see duquad/bridge/wire.py), of which the 4th to 8th
    % are zopt, fopt, exitflag, lambda1 and lambda2. What Python printed or raised is repeated here.
    persistent last_names fields places
    pieces = mat2cell(reply, reply(2:reply(1)));
    for k = pieces{2}'
        pieces{k} = char(pieces{k}');
    end
    if ~isempty(pieces{3})
        pass_on_notes(pieces{3});
    end
    if ~strcmp(pieces{9}, last_names)
        fields = strsplit(pieces{9});
        places = 10:numel(pieces);
        last_names = pieces{9};
    end
    output = cell2struct(pieces(places), fields, 1);
end
