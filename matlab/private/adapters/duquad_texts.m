function texts = duquad_texts(elements)
    % ["a", b; ...], written with braces: a string array, as a cell.
    elements = cellfun(@cellstr_of, elements, 'UniformOutput', false);
    texts = {};
    for row = 1:size(elements, 1)
        texts = [texts; elements{row, :}];
    end
    texts = duquad_item(texts);
end
