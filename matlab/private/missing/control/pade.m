function [num, den] = pade(delay, order)
    % A fraction of that order which approximates exp(-delay s).
    k = order:-1:0;
    den = factorial(2 * order - k) ./ factorial(k) ./ factorial(order - k) .* delay.^(k - order);
    den = den / den(1);
    num = den .* (-1).^k;
end
