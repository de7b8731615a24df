function [handle, name] = octave_property(owner, name)
    % Where Octave keeps a property: ax.XAxis.Limits is the XLim of ax. If nowhere, name is empty.
    handle = owner;
    if ~isstruct(owner)
        return
    end
    handle = owner.axes;
    of_axes = struct('Limits', 'Lim', 'TickValues', 'Tick', 'TickLabels', 'TickLabel', ...
                     'Color', 'Color', 'Label', 'Label', 'Scale', 'Scale', 'Direction', 'Dir');
    if isempty(owner.duquad_ruler)
        name = '';
    elseif isfield(of_axes, name)
        name = [owner.duquad_ruler, of_axes.(name)];
    elseif ~strncmp(name, 'Font', 4)
        name = '';
    end
end
