function varargout = refline(varargin)
    % refline(slope, intercept) or refline([slope, intercept]): a line across the axes.
    [parent, given] = leading_axes(varargin, nargin > 2);
    x = get(parent, 'XLim');
    handle = line(x, polyval([given{:}], x), 'Parent', parent);
    varargout = repmat({handle}, 1, nargout);
end
