function smooth = smoothdata(x, method, window)
    % smoothdata(x, method, window), by 'movmean', 'movmedian' or 'gaussian'. NaN is left out.
    if nargin < 3 || ~any(strcmp(method, {'movmean', 'movmedian', 'gaussian'}))
        error('duquad:smoothdata', ['smoothdata: in Octave, give the method (movmean, ', ...
                                    'movmedian or gaussian) and the length of the window']);
    elseif isrow(x) && ~isscalar(x)
        smooth = smoothdata(x', method, window)';
        return
    end
    smooth = NaN(size(x));
    for k = 1:numel(x)
        [row, column] = ind2sub(size(x), k);
        near = max(1, row - floor(window / 2)):min(size(x, 1), row + ceil(window / 2) - 1);
        near = near(~isnan(x(near, column)));
        weights = exp(-strcmp(method, 'gaussian') * ((near - row) / (window / 5)).^2 / 2);
        if strcmp(method, 'movmedian') && ~isempty(near)
            smooth(k) = median(x(near, column));
        elseif ~isempty(near)
            smooth(k) = weights * x(near, column) / sum(weights);
        end
    end
end
