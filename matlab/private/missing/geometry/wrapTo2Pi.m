function wrapped = wrapTo2Pi(angle)
    wrapped = mod(angle, 2 * pi);
    wrapped(wrapped == 0 & angle > 0) = 2 * pi;
end
