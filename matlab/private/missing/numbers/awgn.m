function y = awgn(x, ratio, power)
    % x plus white noise that is ratio dB below a power in dB: 0, or 'measured' for that of x.
    if nargin < 3
        power = 0;
    elseif ischar(power)
        power = 10 * log10(mean(abs(x(:)).^2));
    end
    noise = randn(size(x));
    if ~isreal(x)
        noise = complex(noise, randn(size(x))) / sqrt(2);
    end
    y = x + 10^((power - ratio) / 20) * noise;
end
