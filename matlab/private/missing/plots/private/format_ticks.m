function format_ticks(direction, given)
    % Label the present ticks by a format of sprintf's, or by one of MATLAB's names for one.
    [parent, given] = leading_axes(given, numel(given) > 1);
    format = strrep(given{1}, '%,', '%');
    named = struct('percentage', '%g%%', 'usd', '$%.2f', 'degrees', '%g^o', 'auto', '%g');
    if isfield(named, format)
        format = named.(format);
    end
    ticks = get(parent, [direction, 'Tick']);
    set(parent, [direction, 'Tick'], ticks, [direction, 'TickLabel'], compose(format, ticks));
end
