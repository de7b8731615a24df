function answer = input(varargin)
    error('stand-in: a real MATLAB may hang in input');
end
