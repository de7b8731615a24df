function values = readmatrix(file, varargin)
    % The numbers of a text file. Lines of headings are passed over, and other text is NaN.
    options = struct('delimiter', '', 'numheaderlines', [], 'filetype', 'text', 'range', '');
    for k = 1:2:numel(varargin)
        if ~isfield(options, lower(varargin{k}))
            error('duquad:readmatrix', ['readmatrix: in Octave it has no option %s; read the ', ...
                                        'whole file and index the result'], varargin{k});
        end
        options.(lower(varargin{k})) = varargin{k + 1};
    end
    if ~isempty(regexpi(file, '\.(xls[xm]?|ods)$', 'once'))
        error('duquad:readmatrix', 'readmatrix: %s is a spreadsheet; save it as CSV', file);
    end
    lines = regexp(plain_text(file), '\r\n|\n|\r', 'split');
    corners = corners_of(options.range);
    if ~isnan(corners(1))
        options.numheaderlines = corners(1) - 1;
    end
    lines = lines(1 + sum(options.numheaderlines):min(end, corners(3)));
    lines = lines(~cellfun('isempty', regexp(lines, '[^\s,;]', 'once')));
    if isempty(lines)
        values = [];
        return
    end
    fields = fields_of(lines, options.delimiter);
    fields = fields(:, max(1, corners(2)):min(end, corners(4)));
    values = str2double(fields);
    numeric = any(~isnan(values(ceil(end / 2):end, :)), 1);
    words = isnan(values) & ~ismember(lower(fields), {'', 'nan', 'na', 'n/a', 'null', '?'});
    first = 1;
    if isempty(options.numheaderlines)
        % Headings have no numbers, or else words above numbers, unless every column has its name.
        is_named = cumsum(all(words(:, numeric), 2)) > 0;
        is_heading = all(isnan(values), 2) | (any(words(:, numeric), 2) & ~is_named);
        first = find([~is_heading; true], 1);
    end
    values = values(first:end, :);
    [row, column] = find(words(first:end, :) & numeric, 1);
    if ~isempty(row)
        warning('duquad:readmatrix', 'readmatrix: in %s, "%s" is no number, and is read as NaN', ...
                file, fields{first + row - 1, column});
    end
end

function corners = corners_of(range)
    % [top left bottom right], from that or from 'B2:E9', 'B2', 'B:E' or '2:9'. NaN where open.
    corners = NaN(1, 4);
    if isnumeric(range)
        corners(1:numel(range)) = range;
        return
    end
    cells = strsplit(upper(range), ':');
    for k = 1:numel(cells)
        letters = cells{k}(isletter(cells{k}));
        corners(2 * k - 1) = str2double(cells{k}(isdigit(cells{k})));
        if ~isempty(letters)
            corners(2 * k) = polyval(letters - 'A' + 1, 26);
        end
    end
end

function text = plain_text(file)
    % In ASCII, and without quotes. Other bytes are no part of a number, and may not be UTF-8.
    text = fileread(file);
    [quoted, between] = regexp(text(text > 0 & text < 128), '"[^"\n]*"', 'match', 'split');
    thousands = '(?<=\d),(?=(\d{3},)*\d{3}\.)';
    pieces = [between; regexprep(quoted, {'"', thousands, '[,;\t]'}, {'', '', '_'}), {''}];
    text = [pieces{:}];
end

function fields = fields_of(lines, delimiter)
    if isempty(delimiter)
        sample = lines{ceil(end / 2)};
        candidates = sprintf('\t;,|');
        delimiter = [candidates(ismember(candidates, sample)), ' '];
        delimiter = delimiter(1);
    end
    delimiter = delimiter_named(delimiter);
    if strcmp(delimiter, ' ')
        rows = regexp(strtrim(lines), '\s+', 'split');
    else
        rows = regexp(lines, regexptranslate('escape', delimiter), 'split');
    end
    fields = repmat({''}, numel(rows), max(cellfun('length', rows)));
    for k = 1:numel(rows)
        fields(k, 1:numel(rows{k})) = rows{k};
    end
    fields = strrep(strtrim(fields), ',', '.');  % a comma that parts nothing is a decimal one
    fields = fields(:, 1:find(any(~cellfun('isempty', fields), 1), 1, 'last'));
end
