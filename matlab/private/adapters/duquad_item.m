function value = duquad_item(value)
    % One element of a string array is a string.
    if iscellstr(value) && isscalar(value)
        value = value{1};
    end
end
