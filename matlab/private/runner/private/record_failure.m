function record_failure(job, failure)
    % Write a line and a file for each call outside the engine's libraries, then the message.
    name = fullfile(job.folder, 'failure.txt');
    if exist(name, 'file')
        return  % the first failure is the cause
    end
    if job.is_octave
        libraries = [cellfun(@(package) package.dir, pkg('list'), 'UniformOutput', false), ...
                     {feval('__octave_config_info__', 'fcnfiledir')}];
    else
        libraries = {fullfile(matlabroot(), 'toolbox')};
    end
    file = fopen(name, 'w', 'native', 'UTF-8');
    for k = 1:numel(failure.stack)
        call = failure.stack(k);
        in_library = cellfun(@(folder) strncmp(call.file, folder, numel(folder)), libraries);
        if call.line > 0 && ~isempty(call.file) && ~any(in_library)
            fprintf(file, '%d %s\n', call.line, call.file);
        end
    end
    fprintf(file, '-\n%s', failure.message);
    fclose(file);
end
