function restoredefaultpath()
    % This Octave has just started, and the only additions to its path are ones the run needs.
end
