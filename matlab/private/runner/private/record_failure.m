function record_failure(job, failure)
    % Write a line and a file for each call outside the engine's library, then the message.
    name = fullfile(job.folder, 'failure.txt');
    if exist(name, 'file')
        return  % the first failure is the cause
    end
    if job.is_octave
        library = feval('__octave_config_info__', 'fcnfiledir');
    else
        library = fullfile(matlabroot(), 'toolbox');
    end
    file = fopen(name, 'w', 'native', 'UTF-8');
    for k = 1:numel(failure.stack)
        call = failure.stack(k);
        if call.line > 0 && ~isempty(call.file) && ~strncmp(call.file, library, numel(library))
            fprintf(file, '%d %s\n', call.line, call.file);
        end
    end
    fprintf(file, '-\n%s', failure.message);
    fclose(file);
end
