function wrapped = wrapTo360(angle)
    wrapped = mod(angle, 360);
    wrapped(wrapped == 0 & angle > 0) = 360;
end
