function y = square(t, duty)
    % A wave of period 2 pi that is 1 for the first duty percent of each, and then -1.
    if nargin < 2
        duty = 50;
    end
    y = 2 * (mod(t, 2 * pi) < 2 * pi * duty / 100) - 1;
end
