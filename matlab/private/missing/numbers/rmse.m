function y = rmse(forecast, actual, varargin)
    y = rms(forecast - actual, varargin{:});
end
