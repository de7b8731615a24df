function answer = is_handle(value)
    answer = isa(value, 'double') && ~isempty(value) && all(ishghandle(value(:)));
end
