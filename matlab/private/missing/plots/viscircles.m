function varargout = viscircles(varargin)
    % viscircles(centres, radii, Name, value, ...), as one line.
    [parent, given] = leading_axes(varargin, true);
    [centres, radii] = given{1:2};
    turn = [linspace(0, 2 * pi, 100), NaN]';
    [x, y] = deal(centres(:, 1)' + cos(turn) * radii(:)', centres(:, 2)' + sin(turn) * radii(:)');
    given(strcmpi(given, 'EdgeColor')) = {'Color'};
    handle = duquad_draw(@line, x(:), y(:), 'Parent', parent, 'Color', 'r', 'LineWidth', 2, ...
                         given{3:end});
    varargout = repmat({handle}, 1, nargout);
end
