function [status, said] = run_python(python, words)
    % Run the entry script to its end, and collect what it says.
    words = [{python, entry_script()}, words];
    if ispc()
        command = ['call', sprintf(' "%s"', words{:})];  % cmd would strip a leading quote
    else
        words = strrep(words, '''', '''\''''');
        command = ['exec', sprintf(' ''%s''', words{:})];
    end
    restore = clean_environment();  %#ok<NASGU>
    if exist('OCTAVE_VERSION', 'builtin')
        command = [command, ' 2>&1'];  % MATLAB does so itself, and may use csh, which cannot
    end
    [status, said] = system(command);
    said = strtrim(said);
end
