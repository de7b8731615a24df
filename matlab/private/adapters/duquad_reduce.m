function varargout = duquad_reduce(reduce, x, varargin)
    % sum, max, mean and their kin, with the options 'all', 'omitnan' and 'includenan'.
    says = @(word) strcmp(varargin, word);
    given = varargin(~(says('all') | says('omitnan') | says('includenan') | says('linear')));
    name = func2str(reduce);
    is_extreme = any(strcmp(name, {'min', 'max'}));  % these omit NaN unless told otherwise
    if isequal(given, {[]})
        given = {};
    end
    if any(says('all'))
        x = x(:);
    end
    if any(says('omitnan')) && ~is_extreme
        varargout = {without_nan(reduce, x, given, 1 + any(strcmp(name, {'std', 'var'})))};
        return
    end
    [varargout{1:max(1, nargout)}] = reduce(x, given{:});
    if any(says('includenan')) && is_extreme
        if ~isempty(given) && ~isempty(given{1})
            varargout{1}(isnan(x) | isnan(given{1})) = NaN;
        else
            varargout{1}(any(isnan(x), given{2:end})) = NaN;
        end
    end
end

function result = without_nan(reduce, x, given, place)
    % The dimension is argument number place after x.
    dimension = find([size(x) ~= 1, true], 1);
    if numel(given) >= place
        dimension = given{place};
    end
    weight = given(1:min(end, place - 1));
    result = cellfun(@(line) of_numbers(reduce, line(~isnan(line)), weight), num2cell(x, dimension));
end

function result = of_numbers(reduce, numbers, weight)
    if isempty(numbers) && ~any(strcmp(func2str(reduce), {'sum', 'prod'}))
        result = NaN;
    else
        result = reduce(numbers(:), weight{:});
    end
end
