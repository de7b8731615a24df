function request = pack_request(given)
    % The arguments of duquad as one column of doubles: the nine arrays, the names of opt's
    % fields and their values (see duquad/bridge/wire.py).
    count = numel(given);
    if count < 2 || count > 10
        error('duquad:arguments', 'duquad: got %d arguments; expected 2 to 10 (see help duquad)', ...
              count);
    end
    given{11} = [];
    opt = given{10};
    if isstruct(opt) && isscalar(opt)
        values = [given(1:9), {double(char(fieldnames(opt))')}, struct2cell(opt)'];
    elseif isempty(opt)
        values = [given(1:9), {[]}];
    else
        error('duquad:setting', 'duquad: opt is %s; expected one struct, or []', describe(opt));
    end

    other = ~cellfun('isclass', values, 'double') | ~cellfun('isreal', values) | ...
            cellfun('ndims', values) > 2;
    if issparse(values{1}) || issparse(values{3})
        other([1, 3]) = true;
    end
    kinds = 0 * other;
    kinds(10) = 1;
    for k = find(other)
        [values{k}, kinds(k)] = as_doubles(values{k}, k);
    end
    rows = cellfun('size', values, 1);
    columns = cellfun('size', values, 2);
    for k = find(columns ~= 1 & rows + columns > 0)
        values{k} = values{k}(:);
    end
    request = full(vertcat([numel(values), kinds, rows, columns]', values{:}));
end

function [value, kind] = as_doubles(value, position)
    % kind is 0 for a full matrix, 1 for text and 2 for a sparse matrix.
    names = {'H', 'c', 'A', 'b', 'lb_hat', 'ub_hat', 'lb', 'ub', 'z0'};
    is_matrix = (isnumeric(value) || islogical(value)) && isreal(value) && ismatrix(value);
    if is_matrix && issparse(value)
        [i, j, entries] = find(value);
        value = [size(value), 0; i(:), j(:), double(entries(:))];
        kind = 2;
    elseif is_matrix
        value = double(value);
        kind = 0;
    elseif isempty(value)
        value = [];
        kind = 0;
    elseif position <= numel(names)
        error('duquad:problem', 'duquad: %s is %s; expected a real matrix or vector', ...
              names{position}, describe(value));
    else
        % No option takes such a value, but an old script's opt may carry other fields.
        if ~ischar(value)
            value = describe(value);
        end
        value = double(value(:));
        kind = 1;
    end
end

function text = describe(value)
    dimensions = sprintf('%d by ', size(value));
    kind = class(value);
    if isnumeric(value) && ~isreal(value)
        kind = ['complex ' kind];
    end
    text = sprintf('a %s %s', dimensions(1:end - 4), kind);
end
