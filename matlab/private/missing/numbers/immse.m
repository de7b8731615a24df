function mean_square = immse(a, b)
    mean_square = mean(abs(double(a(:)) - double(b(:))).^2);
end
