function prepare_octave(job)
    % Make Octave as like MATLAB as the script needs.
    warning('off', 'backtrace');
    warning('off', 'Octave:shadowed-function');  % test.m hides Octave's own test
    warning('off', 'Octave:function-name-clash');  % MATLAB does not mind
    warning('off', 'octave:get_input:invalid_utf8');  % a comment in a file that was not copied
    warning('off', 'Octave:gnuplot-graphics');
    warning('off', 'Octave:data-file-in-path');  % as a package's data are
    warning('off', 'print:nogs');
    crash_dumps_octave_core(false);
    page_screen_output(false);
    if exist('optimize_diagonal_matrix', 'builtin')
        optimize_diagonal_matrix(false);  % Octave's own kind cannot be added to a row or a column
    end
    missing_function_hook('');  % duquad/bridge/failures.py says what to do instead
    feval('__mfile_encoding__', 'utf-8');
    setappdata(0, 'duquad_octave', ...
               struct('legend', @legend, 'print', @print, 'verLessThan', @verLessThan));
    if ~isempty(job.headless)
        set(0, 'DefaultFigureCreateFcn', @keep_hidden);
    end

    private = fullfile(job.matlab_folder, 'private');
    owners = load_packages(regexp(fileread(fullfile(job.folder, 'names.txt')), '\w+', 'match'));
    % Our solvers come before a package's, and our small functions after any others.
    addpath(fullfile(private, 'supplied'), fullfile(private, 'adapters'));
    addpath(genpath(fullfile(private, 'missing')), '-end');
    absent = ~cellfun(@is_function, owners(:, 1));
    if any(absent)
        report_absent(job, owners(absent, 1), unique(owners(absent, 2)));
    end
end

function keep_hidden(window, ~)
    % Going back to a figure shows it, which without a display means a plot in characters.
    hide = @(~, ~) set(window, 'Visible', 'off');
    addlistener(window, 'Visible', hide);
    hide();
end

function report_absent(job, names, packages)
    % The script goes on, since it may never reach these names.
    last_word = find(job.package_line == ' ', 1, 'last');
    notice = sprintf('%s may need Octave packages that are not installed: %s%s', ...
                     strjoin(names', ', '), job.package_line(1:last_word - 1), ...
                     sprintf(job.package_line(last_word:end), packages{:}));
    fprintf(2, 'duquad: %s\n', notice);
    write_note(job, 'absent_packages.txt', sprintf('%s\n%s', strjoin(names', ' '), notice));
end
