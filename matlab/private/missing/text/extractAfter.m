function texts = extractAfter(texts, mark)
    % What follows a position, or the first occurrence of a text.
    if ischar(mark)
        texts = regexp(texts, ['(?<=', regexptranslate('escape', mark), ').*'], 'match', 'once');
    else
        texts = texts(mark + 1:end);
    end
end
