function prices = ret2tick(returns, varargin)
    % Prices from rows of returns. The first is 1, or the number that follows them.
    first = [varargin(cellfun(@(x) isnumeric(x) && ~isempty(x), varargin)), {1}];
    if numel(varargin) > 1 && isempty(varargin{1})
        first = {1};
    end
    growth = 1 + returns;
    if any(strcmpi(varargin, 'continuous'))
        growth = exp(returns);
    end
    prices = first{1}(:)' .* cumprod([ones(1, size(returns, 2)); growth]);
end
