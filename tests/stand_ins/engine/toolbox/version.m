function text = version(varargin)
    text = OCTAVE_VERSION();
    if isequal(varargin, {'-release'})
        text = '2024a';
    end
end
