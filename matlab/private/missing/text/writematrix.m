function writematrix(values, file, varargin)
    % Write a text file. The options are Delimiter and WriteMode.
    options = struct('delimiter', ',', 'writemode', 'overwrite');
    for k = 1:2:numel(varargin)
        options.(lower(varargin{k})) = varargin{k + 1};
    end
    if ~isempty(regexpi(file, '\.(xls[xm]?|ods)$', 'once'))
        error('duquad:writematrix', 'writematrix: %s is a spreadsheet; name a .csv file', file);
    end
    mode = repmat({'-append'}, 1, strcmpi(options.writemode, 'append'));
    dlmwrite(file, full(values), mode{:}, 'delimiter', delimiter_named(options.delimiter), ...
             'precision', '%.15g');
end
