function options = duquad_optimset_names(~)
    % The names that Octave's optimset is to take without a warning, as the fields of a struct.
    % It would call MaxIter ambiguous if it knew MaxIterations too, so no name extends another.
    [old, new] = option_names();
    names = [old, new(~cellfun('isempty', regexp(new, 'Tolerance$', 'once')))];
    options = cell2struct(cell(size(names)), names, 2);
end
