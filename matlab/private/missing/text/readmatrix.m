function values = readmatrix(file, varargin)
    % The numbers of a text file. Lines of headings are passed over, and other text is NaN.
    options = struct('delimiter', '', 'numheaderlines', [], 'filetype', 'text');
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
    text = fileread(file);
    text(text > 127) = [];  % no number has such bytes, and they may not be valid UTF-8
    text = regexprep(text, '"([^"]*)[,;]([^"]*)"(?=[,;\t\r\n]|$)', 'text');
    lines = regexp(strrep(text, '"', ''), '\r\n|\n|\r', 'split');
    lines = lines(1 + sum(options.numheaderlines):end);
    lines = lines(~cellfun('isempty', regexp(lines, '\S', 'once')));
    values = [];
    if isempty(lines)
        return
    end
    rows = fields_of(lines, options.delimiter);
    fields = repmat({''}, numel(rows), max(cellfun('length', rows)));
    for k = 1:numel(rows)
        fields(k, 1:numel(rows{k})) = rows{k};
    end
    values = str2double(fields);
    if isempty(options.numheaderlines)
        % A heading has no number, or has words in a column that holds numbers further down.
        numeric = any(~isnan(values(ceil(end / 2):end, :)), 1);
        words = isnan(values) & ~ismember(lower(strtrim(fields)), {'', 'nan', 'na', 'null', '?'});
        is_heading = all(isnan(values), 2) | any(words(:, numeric), 2);
        values = values(find(~is_heading, 1):end, :);
    end
end

function fields = fields_of(lines, delimiter)
    named = struct('comma', ',', 'semi', ';', 'tab', '\t', 'space', ' ', 'bar', '|');
    if isempty(delimiter)
        candidates = sprintf('\t;,|');
        delimiter = [candidates(ismember(candidates, lines{end})), ' '];
        delimiter = delimiter(1);
    elseif isfield(named, delimiter)
        delimiter = named.(delimiter);
    end
    if strcmp(delimiter, ' ')
        fields = regexp(strtrim(lines), '\s+', 'split');
    else
        fields = regexp(lines, regexptranslate('escape', sprintf(delimiter)), 'split');
    end
    if ~strcmp(delimiter, ',') && any(lines{end} == ',')
        fields = cellfun(@(row) strrep(row, ',', '.'), fields, 'UniformOutput', false);
    end
end
