function varargout = pause(varargin)
    % With nobody to press a key, the engine's own pause would wait for ever. Nor need a drawing
    % that nobody sees be slowed down.
    is_hidden = strcmp(get(get(0, 'CurrentFigure'), 'Visible'), 'off');
    if nargin > 0 && ~(isnumeric(varargin{1}) && (is_hidden || varargin{1} == Inf))
        [varargout{1:nargout}] = builtin('pause', varargin{:});
    end
end
