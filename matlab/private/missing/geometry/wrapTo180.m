function angle = wrapTo180(angle)
    outside = abs(angle) > 180;
    angle(outside) = wrapTo360(angle(outside) + 180) - 180;
end
