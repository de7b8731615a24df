function keyboard(varargin)
    % With no terminal, Octave's keyboard would print its prompt for ever.
    fprintf(2, 'duquad: passing over keyboard, since there is no terminal\n');
end
