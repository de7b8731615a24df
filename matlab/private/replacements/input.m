function answer = input(prompt, varargin)
    % A MATLAB that another program started has no keyboard. No answer can be made up.
    error('duquad:input', ['input asks "%s", but this MATLAB cannot be answered; put the value ', ...
                           'in the script, or run it with --engine octave'], strtrim(char(prompt)));
end
