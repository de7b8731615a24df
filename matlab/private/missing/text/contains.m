function found = contains(texts, patterns, ~, ignore_case)
    % Whether each text holds any of the patterns. 'IgnoreCase', true may follow.
    [texts, patterns] = deal(as_cell(texts), as_cell(patterns));
    if nargin > 3 && ignore_case
        [texts, patterns] = deal(lower(texts), lower(patterns));
    end
    found = false(size(texts));
    for k = 1:numel(patterns)
        found = found | isempty(patterns{k}) | ~cellfun('isempty', strfind(texts, patterns{k}));
    end
end
