function answer = is_function(varargin)
    % Whether Octave knows that name. The argument has no name here that could be taken for it.
    answer = iskeyword(varargin{1}) || any(exist(varargin{1}) == [2, 3, 5]);
end
