function text = replace(text, old, new)
    [old, new] = deal(as_cell(old), as_cell(new));
    for k = 1:numel(old)
        text = strrep(text, old{k}, new{min(k, end)}, 'overlaps', false);
    end
end
