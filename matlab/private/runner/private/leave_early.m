function leave_early(job, status)
    % The script has called exit in MATLAB, whose Engine would tell neither that nor the status.
    if ~exist(fullfile(job.folder, 'exit.txt'), 'file')
        write_note(job, 'exit.txt', sprintf('%d', status));
    end
    if isempty(job.closing)
        error('duquad:exit', 'exit ends the script, and leaves this shared MATLAB running');
    end
    finish_session(job);
end
