function texts = cellstr_of(value)
    texts = string(value);
    if ischar(texts)
        texts = {texts};
    end
end
