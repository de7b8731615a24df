function total = duquad_plus(total, varargin)
    % a + b + ..., where one may be a string. A string is held as characters, and many as a cell.
    for k = 1:numel(varargin)
        term = varargin{k};
        if ~(is_text(total) || is_text(term))
            total = total + term;
        else
            [left, right] = deal(cellstr_of(total), cellstr_of(term));
            from_left = reshape(1:numel(left), size(left)) + zeros(size(right));
            from_right = reshape(1:numel(right), size(right)) + zeros(size(left));
            joined = arrayfun(@(i, j) [left{i}, right{j}], from_left, from_right, ...
                              'UniformOutput', false);
            total = duquad_item(joined);
        end
    end
end

function answer = is_text(value)
    answer = ischar(value) || iscellstr(value);
end
