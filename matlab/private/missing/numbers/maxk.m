function [values, places] = maxk(x, k, varargin)
    % The k largest along a dimension, and where they are. NaN comes last.
    [values, places] = mink(-x, k, varargin{:});
    values = -values;
end
