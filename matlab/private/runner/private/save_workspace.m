function save_workspace(job)
    % Write the script's variables as a MAT file that MATLAB, Octave and SciPy all read.
    names = evalin('base', 'builtin(''who'')');
    variables = struct();
    for k = 1:numel(names)
        value = evalin('base', names{k});
        if ~job.is_octave
            variables.(names{k}) = value;
        elseif is_data(value)
            variables.(names{k}) = data_only(value);
        end
    end
    save(job.workspace, '-struct', 'variables', '-v7');
end

function answer = is_data(value)
    % Octave cannot put a function handle or an object in a MAT file.
    answer = isnumeric(value) || islogical(value) || ischar(value) || iscell(value) || ...
             isstruct(value);
end

function value = data_only(value)
    if ~is_data(value)
        value = [];
    elseif iscell(value)
        nested = ~(cellfun('isclass', value, 'double') | cellfun('isclass', value, 'char'));
        value(nested) = cellfun(@data_only, value(nested), 'UniformOutput', false);
    elseif isstruct(value) && ~isempty(value) && numfields(value) > 0
        value = cell2struct(data_only(struct2cell(value)), fieldnames(value), 1);
    elseif issparse(value) && islogical(value)
        value = double(value);  % Octave writes a sparse logical in a form that only it reads
    end
end
