function texts = extractBefore(texts, mark)
    % What precedes a position, or the first occurrence of a text.
    if ischar(mark)
        texts = regexp(texts, ['^.*?(?=', regexptranslate('escape', mark), ')'], 'match', 'once');
    else
        texts = texts(1:mark - 1);
    end
end
