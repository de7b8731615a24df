function values = unpack_reply(reply)
    % A column of doubles back into a cell of columns and texts; duquad/bridge/wire.py has the form.
    values = mat2cell(reply, reply(2:reply(1)));
    for k = values{2}'
        values{k} = char(values{k}');
    end
    values(1:2) = [];
end
