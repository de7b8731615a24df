function text = string(value)
    % Octave has no strings: one becomes characters, and an array of them a cell.
    if ischar(value) && size(value, 1) <= 1
        text = value;
    elseif ischar(value)
        text = cellstr(value);
    elseif iscell(value)
        text = duquad_item(cellfun(@string, value, 'UniformOutput', false));
    elseif islogical(value)
        words = {'false', 'true'};
        text = duquad_item(reshape(words(1 + value), size(value)));
    else
        text = duquad_item(arrayfun(@num2str, full(value), 'UniformOutput', false));
    end
end
