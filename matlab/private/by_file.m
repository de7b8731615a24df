function reply = by_file(call, ~)
    % Hand over through two temporary files and a Python started for this one call.
    reply = [];
    if ischar(call)
        return  % there is nothing to start ahead
    end
    request = pack_request(call);
    python = find_python();
    files = {tempname(), tempname()};
    cleanup = onCleanup(@() remove(files));

    file = fopen(files{1}, 'w');
    if file >= 0
        written = fwrite(file, request, 'double');
    end
    if file < 0 || fclose(file) ~= 0 || written < numel(request)
        error('duquad:file', 'duquad: cannot write the temporary file %s', files{1});
    end
    [status, said] = run_python(python, [{'file'}, files]);
    if status ~= 0 || ~are_files(files(2))
        error('duquad:python', 'duquad: %s ended without an answer (status %d) %s', ...
              python, status, said);
    end
    file = fopen(files{2}, 'r');
    reply = fread(file, Inf, 'double');
    fclose(file);
end

function remove(files)
    for file = files(are_files(files))
        if exist('unlink', 'builtin')
            unlink(file{1});  % Octave's delete takes brackets in a name for a pattern
        else
            delete(file{1});
        end
    end
end
