function value = get_property(owner, name)
    % A part that Octave's graphics lack, such as ax.XAxis, is a struct that remembers its owner.
    [handle, own_name] = octave_property(owner, name);
    if ~isempty(regexp(name, '^[XYZ](Axis|Ruler)$', 'once'))
        value = struct('duquad_ruler', name(1), 'axes', handle);
    elseif any(strcmp(name, {'Annotation', 'LegendInformation', 'Toolbar'}))
        value = struct('duquad_ruler', '', 'axes', handle);
    elseif ~isempty(own_name) && isprop(handle, own_name)
        value = get(handle, own_name);
    elseif strcmp(name, 'Label')  % of a colour bar
        value = get(handle, 'YLabel');
    else
        error('duquad:graphics', 'Octave''s graphics have no property %s to read', name);
    end
end
