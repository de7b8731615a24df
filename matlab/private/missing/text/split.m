function pieces = split(text, delimiters)
    % The pieces of one text, in a column.
    if nargin < 2
        pieces = regexp(duquad_item(text), '\s', 'split')';
    else
        pieces = strsplit(duquad_item(text), delimiters, 'CollapseDelimiters', false)';
    end
end
