function intervals = intervals_of(count, options)
    % Between the times among the options; 1 without any.
    times = [options(cellfun(@(x) isnumeric(x) && ~isempty(x), options)), {1:count}];
    intervals = diff(times{1}(:));
end
