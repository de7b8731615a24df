function options = quiet()
    % Options for a solve that is only a step of another.
    options = struct('Display', 'off');
end
