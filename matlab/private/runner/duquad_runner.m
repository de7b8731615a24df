function has_figures = duquad_runner(varargin)
    % The engine's side of "duquad run". It takes pairs of names and texts, or finds them in the
    % environment. It lies in a job folder, where duquad/bridge/scripts.py has laid out what it
    % needs and collects its results. It returns whether figures would vanish with the engine.
    if nargin == 0
        varargin = regexp(getenv('DUQUAD_PAIRS'), char(31), 'split');
    end
    job = struct(varargin{:});
    job.folder = fileparts(mfilename('fullpath'));
    job.is_octave = strcmp(job.engine, 'octave');
    write_note(job, 'started.txt', '');
    job.before = prepare_session(job);
    run_script(job);
    has_figures = ~isempty(job.closing) && ~isempty(findall(0, 'Type', 'figure'));
end

function run_script(job)
    % In Octave a cleanup runs even if the script calls exit. The handles outlive "clear all".
    [finish, leave] = deal(@finish_session, @leave_early);
    cleanup = onCleanup(@() finish(job));
    setappdata(0, 'duquad_exit', @(status) leave(job, status));
    setappdata(0, 'duquad_script', job.target);
    try
        evalin('base', [job.command, '(getappdata(0, ''duquad_script''));']);
    catch failure
        if ~exist(fullfile(job.folder, 'exit.txt'), 'file')
            record_failure(job, failure);
        end
    end
end
