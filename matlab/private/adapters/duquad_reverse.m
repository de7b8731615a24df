function x = duquad_reverse(accumulate, x, varargin)
    % cumsum and its kin from the far end.
    dimension = [varargin{~strcmp(varargin, 'reverse')}, find([size(x) ~= 1, true], 1)];
    x = flip(accumulate(flip(x, dimension(1)), dimension(1)), dimension(1));
end
