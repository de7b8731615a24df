function name = engine_name()
    if exist('OCTAVE_VERSION', 'builtin')
        name = ['Octave ', version()];
    else
        name = ['MATLAB R', version('-release')];
    end
end
