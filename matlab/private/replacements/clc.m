function clc()
    % A script run from a terminal must not wipe it, nor put control codes in a log.
end
