function [y, x] = dstep(varargin)
    % dstep(A, B, C, D, input, count) or dstep(num, den, count): a discrete step response.
    if nargin <= 3
        [model{1:4}] = tf2ss(varargin{1:2});
        varargin = [model, {1}, varargin(3:end)];
    end
    defaults = {1, 100};
    given = [varargin, defaults(numel(varargin) - 3:end)];
    [A, B, C, D, channel, count] = given{:};
    [y, x] = dlsim(A, B(:, channel), C, D(:, min(channel, end)), ones(count, 1));
    if nargout == 0
        stairs(0:count - 1, y);
    end
end
