function [y, settings] = mapminmax(x, varargin)
    % Map each row onto [-1, 1], or onto [low, high]. With 'apply' or 'reverse', reuse settings.
    action = 'apply';
    if ischar(x)
        [action, x, settings] = deal(x, varargin{:});
    else
        ends = {-1, 1};
        ends(1:numel(varargin)) = varargin;
        settings = struct('xmin', min(x, [], 2), 'xmax', max(x, [], 2), ...
                          'ymin', ends{1}, 'ymax', ends{2});
    end
    gain = (settings.ymax - settings.ymin) ./ (settings.xmax - settings.xmin);
    offset = settings.ymin - gain .* settings.xmin;
    constant = ~isfinite(gain);  % such a row stays as it is
    gain(constant) = 1;
    offset(constant) = 0;
    if strcmp(action, 'reverse')
        y = (x - offset) ./ gain;
    else
        y = gain .* x + offset;
    end
end
