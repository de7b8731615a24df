function [x, info, multipliers] = qp_in_child(given)
    % Have an Octave on the PATH run qp.
    file = [tempname(), '.mat'];
    save(file, '-v7', 'given');
    cleanup = onCleanup(@() delete(file));
    setenv('DUQUAD_QP_FILE', file);
    program = ['f = getenv(''DUQUAD_QP_FILE''); cd(OCTAVE_HOME()); load(f); ', ...
               '[x, o, info, multipliers] = qp(given{:}); ', ...
               'save(''-v7'', f, ''x'', ''info'', ''multipliers'')'];
    command = ['octave-cli --norc --no-history --quiet --eval "', program, '"'];
    if exist('OCTAVE_VERSION', 'builtin')
        command = [command, ' 2>&1'];
    elseif isunix()
        command = ['env -u LD_LIBRARY_PATH ', command];  % MATLAB's libraries break Octave
    end
    [status, said] = system(command);
    if status ~= 0
        error('duquad:quadprog', ...
              ['quadprog: this engine has no quadprog of its own, and the supplied one ', ...
               'needs octave-cli on the PATH: %s'], strtrim(said));
    end
    answer = load(file);
    [x, info, multipliers] = deal(answer.x, answer.info, answer.multipliers);
end
