function varargout = c2dm(varargin)
    % c2dm(A, B, C, D, period, method) or c2dm(num, den, period, method): c2d in its older form.
    method = 'zoh';
    if ischar(varargin{end})
        method = varargin{end};
        varargin(end) = [];
    end
    if numel(varargin) == 3
        [varargout{1:2}] = padded_fraction(c2d(tf(varargin{1:2}), varargin{3}, method));
    elseif strcmpi(method, 'zoh')
        [varargout{1:2}] = c2d(varargin{[1, 2, 5]});
        varargout(3:4) = varargin(3:4);
    else
        [varargout{1:4}] = ssdata(c2d(ss(varargin{1:4}), varargin{5}, method));
    end
end

function [num, den] = padded_fraction(model)
    [num, den] = tfdata(model, 'vector');
    num = [zeros(1, numel(den) - numel(num)), num];
end
