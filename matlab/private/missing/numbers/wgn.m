function noise = wgn(rows, columns, power)
    % White noise with that power in dB.
    noise = awgn(zeros(rows, columns), -power);
end
