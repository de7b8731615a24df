function keyboard(varargin)
    % With nobody to answer, the engine's own keyboard would wait for ever.
    fprintf(2, 'duquad: passing over keyboard, since there is no terminal\n');
end
