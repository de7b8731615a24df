function was_key = waitforbuttonpress()
    % There is no window to click in.
    was_key = 0;
end
