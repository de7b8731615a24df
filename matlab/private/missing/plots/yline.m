function varargout = yline(varargin)
    % yline(y, style, label, Name, value, ...): horizontal lines that follow the axes' limits.
    [varargout{1:nargout}] = constant_lines('Y', 'X', varargin);
end
