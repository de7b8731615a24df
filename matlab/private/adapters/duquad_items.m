function values = duquad_items(values)
    % A cell of the arguments that a string array, or anything else, is to fprintf.
    if ~iscellstr(values)
        values = {values};
    end
end
