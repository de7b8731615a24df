function info = stepinfo(y, t, final)
    % stepinfo(model) or stepinfo(y, t, final): the measures of one response that starts from 0.
    if ~isnumeric(y)
        final = dcgain(y);
        [~, t] = step(y);
        if isct(y)
            t = linspace(0, 2 * t(end), 5000);
        end
        [y, t] = step(y, t);
    elseif nargin < 3
        final = y(end);
        if nargin < 2
            t = 1:numel(y);
        end
    end
    share = y(:) / final;
    % When a curve passes a level, between sample k and the next.
    passes = @(curve, level, k) t(k) + diff(t(k:k + 1)) * (level - curve(k)) / diff(curve(k:k + 1));
    [rise, settling] = deal(NaN);
    first = @(level) find(share >= level, 1);
    if first(0.9) > 1 & first(0.1) > 1
        rise = passes(share, 0.9, first(0.9) - 1) - passes(share, 0.1, first(0.1) - 1);
    end
    last_outside = find(abs(share - 1) > 0.02, 1, 'last');
    if last_outside < numel(y)
        settling = passes(abs(share - 1), 0.02, last_outside);
    end
    [peak, at] = max(abs(y));
    info = struct('RiseTime', rise, 'SettlingTime', settling, ...
                  'SettlingMin', min(y(first(0.9):end)), 'SettlingMax', max(y(first(0.9):end)), ...
                  'Overshoot', 100 * max(0, max(share) - 1), ...
                  'Undershoot', 100 * max(0, -min(share)), 'Peak', peak, 'PeakTime', t(at));
end
