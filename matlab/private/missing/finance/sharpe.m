function ratio = sharpe(returns, cash)
    % The mean excess return of each column over its standard deviation, taken as a population's.
    if nargin < 2
        cash = 0;
    end
    if isrow(returns)
        returns = returns';
    end
    excess = returns - cash(:);
    ratio = mean(excess) ./ std(excess, 1);
end
