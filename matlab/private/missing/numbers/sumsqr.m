function total = sumsqr(x)
    total = sum(x(isfinite(x)).^2);
end
