function y = sawtooth(t, peak)
    % A wave of period 2 pi that rises from -1 to 1 in the fraction peak of each, and then falls.
    if nargin < 2
        peak = 1;
    end
    phase = mod(t, 2 * pi) / (2 * pi);
    y = 2 * min(phase / peak, (1 - phase) / (1 - peak)) - 1;
end
