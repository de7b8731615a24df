function answer = is_function(varargin)
    % Whether Octave can call that name. The argument has no name here that could be taken for it.
    answer = any(exist(varargin{1}) == [2, 3, 5]);
end
