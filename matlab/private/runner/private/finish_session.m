function finish_session(job)
    % Keep what the script made, and leave the engine as it was found.
    if ~isappdata(0, 'duquad_script')
        return  % exit has done it already
    end
    rmappdata(0, 'duquad_script');
    rmappdata(0, 'duquad_exit');
    try
        if ~isempty(job.workspace)
            save_workspace(job);
        end
        figures = findall(0, 'Type', 'figure');
        figures = figures(~ismember(figures, job.before.figures));
        is_waitbar = ismember(figures, findall(0, 'Tag', 'waitbar'));
        delete(figures(is_waitbar));  % one left open is no result
        figures = figures(~is_waitbar);
        if ~isempty(job.headless)
            save_figures(job, figures);
        elseif ~isempty(figures) && job.is_octave
            drawnow();
            input('duquad: press Enter to close the figures ', 's');
        end
    catch failure
        record_failure(job, failure);
    end
    if isempty(job.closing)
        cd(job.before.folder);
        path(job.before.path);
        setenv('DUQUAD_PYTHON', job.before.python);
        set(0, 'DefaultFigureVisible', job.before.visible);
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
            if job.is_octave  % gnuplot alone gives a pixel for each point, whatever -r says
                set(figures(k), 'Units', 'pixels', 'PaperUnits', 'points');
                position = max(get(figures(k), 'Position'), get(0, 'DefaultFigurePosition'));
                set(figures(k), 'PaperPosition', [0, 0, 1.5 * position(3:4)]);
            end
            print(figures(k), '-dpng', '-r200', file);
        catch failure
            fprintf(2, 'duquad: figure %d could not be saved: %s\n', number, failure.message);
            if exist(file, 'file')
                delete(file);
            end
        end
    end
    delete(figures);
end
