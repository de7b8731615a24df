function last = duquad_end(variable, subscripts, place, count)
    % The value of "end" as index number place of count, after variable<subscripts>.
    value = [];
    if evalin('caller', ['exist(''', variable, ''', ''var'')'])
        value = evalin('caller', variable);
    end
    for k = 1:2:numel(subscripts)
        if strcmp(subscripts{k}, '.')
            value = duquad_dots(value, subscripts{k + 1});
        end
        value = subsref(value, substruct(subscripts{k:k + 1}));
    end
    sizes = [size(value), ones(1, count)];
    last = sizes(place);
    if place == count
        last = prod(sizes(place:end));
    end
end
