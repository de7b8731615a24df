function [returns, intervals] = tick2ret(prices, varargin)
    % The returns between rows of prices: simple ones, unless 'Continuous' is asked for.
    if any(strcmpi(varargin, 'continuous'))
        returns = diff(log(prices));
    else
        returns = diff(prices) ./ prices(1:end - 1, :);
    end
    intervals = intervals_of(size(prices, 1), varargin);
end
