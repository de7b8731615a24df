function done = duquad_await_figures()
    % Return when the user has closed every figure.
    drawnow();
    while ~isempty(findall(0, 'Type', 'figure'))
        figures = findall(0, 'Type', 'figure');
        waitfor(figures(1));
    end
    done = true;
end
