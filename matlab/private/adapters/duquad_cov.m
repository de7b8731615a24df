function covariances = duquad_cov(~, x, varargin)
    % cov(x, y) as a 2-by-2 matrix, where Octave before 9 gives one number; and 'omitrows'.
    given = varargin(~strcmp(varargin, 'omitrows'));
    if ~isempty(given) && isnumeric(given{1}) && numel(given{1}) > 1
        x = [x(:), given{1}(:)];
        given(1) = [];
    elseif isrow(x)
        x = x';
    end
    if any(strcmp(varargin, 'omitrows'))
        x = x(~any(isnan(x), 2), :);
    end
    covariances = cov(x, given{:});
end
