function done = duquad_runner(varargin)
    % The engine's side of "duquad run". It takes pairs of names and texts, and lies in a job
    % folder, where duquad/bridge/scripts.py has laid out what it needs and collects its results.
    job = struct(varargin{:});
    job.folder = fileparts(mfilename('fullpath'));
    job.is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
    job.before = prepare_session(job);

    % A cleanup runs even if the script calls exit. Its handle outlives "clear all".
    finish = @finish_session;
    cleanup = onCleanup(@() finish(job));
    setappdata(0, 'duquad_script', job.target);
    try
        evalin('base', [job.command, '(getappdata(0, ''duquad_script''));']);
    catch failure
        record_failure(job, failure);
    end
    done = true;
end
