function finish_session(job)
    % Keep what the script made, and leave the engine as it was found.
    try
        if ~isempty(job.workspace)
            save_workspace(job);
        end
        figures = findall(0, 'Type', 'figure');
        figures = figures(~ismember(figures, job.before.figures));
        if ~isempty(job.headless)
            save_figures(job, figures);
        elseif ~isempty(figures) && ~isempty(job.closing)
            wait_for(figures, job);
        end
    catch failure
        record_failure(job, failure);
    end
    if isempty(job.closing)
        cd(job.before.folder);
        path(job.before.path);
        setenv('DUQUAD_PYTHON', job.before.python);
        set(0, 'DefaultFigureVisible', job.before.visible);
        rmappdata(0, 'duquad_script');
    end
end

function save_figures(job, figures)
    % Into the job folder first: gnuplot fails on a path with a quote, as the user's may have.
    for k = numel(figures):-1:1
        number = double(figures(k));
        if number ~= round(number)
            number = 1000 + k;  % one made with IntegerHandle off has no number
        end
        file = fullfile(job.folder, sprintf('figure%d.png', number));
        try
            print(figures(k), '-dpng', '-r200', file);
        catch failure
            fprintf(2, 'duquad: figure %d could not be saved: %s\n', number, failure.message);
        end
    end
    delete(figures);
end

function wait_for(figures, job)
    % The windows would vanish with the engine.
    drawnow();
    if job.is_octave
        input('duquad: press Enter to close the figures ', 's');
    else
        fprintf('duquad: close the figures to finish\n');
        arrayfun(@waitfor, figures);
    end
end
