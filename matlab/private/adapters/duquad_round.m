function x = duquad_round(~, x, digits, kind)
    % round(x, digits) and round(x, digits, 'significant').
    if nargin > 3 && strncmpi(kind, 's', 1)
        digits = digits - 1 - floor(log10(abs(x)));
        digits(~isfinite(digits)) = 0;
    end
    [up, down] = deal(10.^max(digits, 0), 10.^max(-digits, 0));  % both exact
    x = round(x .* up ./ down) ./ up .* down;
end
