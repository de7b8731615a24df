function texts = duquad_texts(elements)
    % ["a", b; ...], written with braces: a string array, as a cell.
    texts = [];  % it stays a matrix if what looked like a string was a number
    if any(cellfun(@ischar, elements(:)) | cellfun(@iscell, elements(:)))
        elements = cellfun(@cellstr_of, elements, 'UniformOutput', false);
    end
    for row = 1:size(elements, 1)
        texts = [texts; horzcat(elements{row, :})];
    end
    texts = duquad_item(texts);
end
