function varargout = xline(varargin)
    % xline(x, style, label, Name, value, ...): vertical lines that follow the axes' limits.
    [varargout{1:nargout}] = constant_lines('X', 'Y', varargin);
end
