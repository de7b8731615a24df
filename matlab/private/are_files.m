function found = are_files(names)
    % isfile, which MATLAB lacks before R2017b.
    found = cellfun(@(name) exist(name, 'file') == 2, names);
end
