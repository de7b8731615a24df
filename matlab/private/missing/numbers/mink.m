function [values, places] = mink(x, k, dimension)
    % The k smallest along a dimension, and where they are. NaN comes last.
    if nargin < 3
        dimension = find([size(x) ~= 1, true], 1);
    end
    [values, places] = sort(x, dimension);
    kept = repmat({':'}, 1, max(ndims(x), dimension));
    kept{dimension} = 1:min(k, size(x, dimension));
    [values, places] = deal(values(kept{:}), places(kept{:}));
end
