function texts = as_cell(texts)
    % Unlike cellstr, this keeps the spaces at the end.
    if ischar(texts)
        texts = {texts};
    end
end
