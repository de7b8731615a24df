function x = clip(x, low, high)
    unknown = isnan(x);
    x = min(max(x, low), high);
    x(unknown) = NaN;
end
