function count = strlength(text)
    count = cellfun(@(each) sum(each < 128 | each >= 192), as_cell(text));  % characters in UTF-8
end
