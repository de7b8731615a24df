function [value, steps] = first_handle(value, steps)
    % Follow the steps up to a dot on a graphics handle. Without one, no steps are left.
    while ~isempty(steps)
        is_ruler = isstruct(value) && isfield(value, 'duquad_ruler');
        if strcmp(steps(1).type, '.') && (is_handle(value) || is_ruler)
            return
        end
        if isobject(value) || ~any(strcmp({steps(2:end).type}, '.')) || ~leads_on(value, steps(1))
            steps = [];
        else
            value = subsref(value, steps(1));
            steps(1) = [];
        end
    end
end

function answer = leads_on(value, step)
    % An assignment may create the field or the element that it names.
    if strcmp(step.type, '.')
        answer = isscalar(value) && isfield(value, step.subs);
    else
        sizes = cell(size(step.subs));
        [sizes{:}] = size(value);
        if isscalar(sizes)
            sizes = {numel(value)};
        end
        fits = @(index, last) ischar(index) || all(index(:) <= last);
        answer = ~isempty(value) && all(cellfun(fits, step.subs, sizes));
    end
end
