function angle = wrapToPi(angle)
    outside = abs(angle) > pi;
    angle(outside) = wrapTo2Pi(angle(outside) + pi) - pi;
end
