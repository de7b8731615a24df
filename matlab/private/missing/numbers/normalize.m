function [x, centre, scale] = normalize(x, varargin)
    % normalize(x, dimension, method, parameter): 'zscore', 'range', 'norm', 'center' or 'scale'.
    dimension = find([size(x) ~= 1, true], 1);
    if ~isempty(varargin) && isnumeric(varargin{1})
        dimension = varargin{1};
        varargin(1) = [];
    end
    defaults = struct('zscore', 'std', 'range', [0, 1], 'norm', 2, 'center', 'mean', 'scale', 'std');
    given = [varargin, {'zscore'}];
    method = lower(given{1});
    if ~isfield(defaults, method) || numel(varargin) > 1 + any(strcmp(method, {'range', 'norm'}))
        error('duquad:normalize', 'normalize: in Octave, the method is one of %s, as it comes', ...
              strjoin(fieldnames(defaults)', ', '));
    end
    parameter = [varargin(2:end), {defaults.(method)}];
    parameter = parameter{1};
    centre = nanmean(x, dimension) * any(strcmp(method, {'zscore', 'center'}));
    scale = nanstd(x, 0, dimension).^any(strcmp(method, {'zscore', 'scale'}));
    if strcmp(method, 'range')
        scale = (max(x, [], dimension) - min(x, [], dimension)) / diff(parameter);
        scale(scale == 0) = 1;
        centre = min(x, [], dimension) - parameter(1) * scale;
    elseif strcmp(method, 'norm')
        scale = vecnorm(x, parameter, dimension);
    end
    x = (x - centre) ./ scale;
end
