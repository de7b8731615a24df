function varargout = duquad_xlsread(read, file, varargin)
    % xlsread, where the name may lack its extension. In a CSV file, Octave's reads text as 0.
    candidates = strcat(file, {'', '.xls', '.xlsx'});
    file = candidates{max([1, find(isfile(candidates), 1)])};
    if nargout <= 1 && isempty(varargin) && endsWith(lower(file), '.csv')
        values = readmatrix(file);
        numeric = find(any(~isnan(values), 1));
        varargout = {values(:, min(numeric):max(numeric))};
    else
        [varargout{1:max(1, nargout)}] = read(file, varargin{:});
    end
end
