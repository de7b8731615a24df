function owner = duquad_dots(owner, name)
    % What to take .name from: a graphics handle becomes a struct with that property.
    if is_handle(owner)
        owner = struct(name, arrayfun(@(h) {get_property(h, name)}, owner));
    elseif isa(owner, 'struct') && isfield(owner, 'duquad_ruler')
        owner = struct(name, {get_property(owner, name)});
    elseif isa(owner, 'tf') && any(strcmp(name, {'Numerator', 'Denominator'}))
        owner = struct(name, {get(owner, lower(name(1:3)))});  % the control package's names
    end
end
