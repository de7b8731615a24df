function delimiter = delimiter_named(delimiter)
    named = struct('comma', ',', 'semi', ';', 'tab', '\t', 'space', ' ', 'bar', '|');
    if isfield(named, delimiter)
        delimiter = named.(delimiter);
    end
    delimiter = sprintf(delimiter);
end
