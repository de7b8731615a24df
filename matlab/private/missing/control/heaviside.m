function y = heaviside(x)
    y = (1 + sign(x)) / 2;
end
