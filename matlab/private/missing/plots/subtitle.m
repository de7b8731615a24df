function varargout = subtitle(varargin)
    % A further line of the axes' title.
    [parent, given] = leading_axes(varargin, nargin > 1);
    handle = get(parent, 'Title');
    set(handle, 'String', [cellstr(get(handle, 'String')); reshape(cellstr(given{1}), [], 1)]);
    varargout = repmat({handle}, 1, nargout);
end
