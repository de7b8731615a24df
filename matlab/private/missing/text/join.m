function text = join(texts, delimiter)
    if nargin < 2
        delimiter = ' ';
    end
    texts = as_cell(texts);
    if isvector(texts)
        texts = texts(:)';
    end
    text = duquad_item(cellfun(@(row) strjoin(row, delimiter), num2cell(texts, 2), ...
                               'UniformOutput', false));
end
