function request = pack_request(values)
    % A cell of values as one column of doubles (see duquad/bridge/wire.py).
    structs = [];
    k = find(cellfun('isclass', values, 'struct') & cellfun('prodofsize', values) == 1, 1);
    while k
        values = [values, struct2cell(values{k})'];  %#ok<AGROW>
        values{k} = char(fieldnames(values{k}))';
        structs = [structs, k];  %#ok<AGROW>
        k = find(cellfun('isclass', values, 'struct') & cellfun('prodofsize', values) == 1, 1);
    end
    texts = cellfun('isclass', values, 'char');
    plain = (cellfun('isclass', values, 'double') | texts) & cellfun('isreal', values) & ...
            cellfun('ndims', values) == 2;
    kinds = 1 * texts;
    kinds(structs) = 3;
    for k = find(~plain)
        [values{k}, kinds(k)] = as_plain(values{k});
    end
    rows = cellfun('size', values, 1);
    columns = cellfun('size', values, 2);
    for k = find(kinds)
        values{k} = 1 * values{k}(:);
    end
    for k = find(~kinds & rows + columns > 0)
        if issparse(values{k})
            [i, j, entries] = find(values{k});
            values{k} = [rows(k); i(:); columns(k); j(:); 0; entries(:)];
            [kinds(k), rows(k), columns(k)] = deal(2, numel(i) + 1, 3);
        else
            values{k} = values{k}(:);
        end
    end
    request = vertcat([numel(values), kinds, rows, columns]', values{:});
end

function [value, kind] = as_plain(value)
    % kind is 0 for numbers, 1 for text and 4 for the description of a value that cannot cross.
    kind = 0;
    if (isnumeric(value) || islogical(value)) && isreal(value) && ismatrix(value)
        value = double(value);
    elseif isempty(value)
        value = [];
    elseif isa(value, 'string') && isscalar(value)
        [value, kind] = deal(char(value), 1);
    else
        dimensions = sprintf('%d by ', size(value));
        type = class(value);
        if isnumeric(value) && ~isreal(value)
            type = ['complex ', type];
        end
        [value, kind] = deal(sprintf('a %s %s', dimensions(1:end - 4), type), 4);
    end
end
