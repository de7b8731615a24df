function texts = compose(format, varargin)
    % sprintf for each element of one vector, or for each row of the arrays side by side.
    values = [varargin{:}];
    if numel(regexp(strrep(format, '%%', ''), '%')) == 1
        groups = num2cell(values);
    else
        groups = num2cell(values, 2);
    end
    texts = duquad_item(cellfun(@(group) sprintf(format, group), groups, 'UniformOutput', false));
end
