function [returns, intervals] = price2ret(prices, varargin)
    % The returns for each unit of time: continuous ones, unless 'Periodic' is asked for.
    if isrow(prices)
        prices = prices';
    end
    intervals = intervals_of(size(prices, 1), varargin);
    if any(strcmpi(varargin, 'periodic'))
        returns = tick2ret(prices) ./ intervals;
    else
        returns = diff(log(prices)) ./ intervals;
    end
end
