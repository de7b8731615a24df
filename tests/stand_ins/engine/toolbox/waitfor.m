function waitfor(window)
    % The user closes it at once.
    disp('stand-in: closed');
    delete(window);
end
