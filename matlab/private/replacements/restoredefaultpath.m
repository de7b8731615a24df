function restoredefaultpath()
    % It would take DuQuad and the runner off the path.
end
