function write_note(job, name, text)
    % Leave a file in the job folder for Python to read.
    file = fopen(fullfile(job.folder, name), 'w', 'native', 'UTF-8');
    fprintf(file, '%s', text);
    fclose(file);
end
