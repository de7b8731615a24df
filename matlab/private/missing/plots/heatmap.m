function varargout = heatmap(varargin)
    % heatmap(values) or heatmap(x_labels, y_labels, values). It returns the axes.
    labelled = nargin > 2 && ~ischar(varargin{2});
    imagesc(varargin{1 + 2 * labelled});
    if labelled
        set(gca(), 'XTick', 1:numel(varargin{1}), 'XTickLabel', string(varargin{1}), ...
            'YTick', 1:numel(varargin{2}), 'YTickLabel', string(varargin{2}));
    end
    colorbar();
    for k = 2 + 2 * labelled:2:nargin
        duquad_draw(@set, gca(), varargin{k:k + 1});
    end
    varargout = repmat({gca()}, 1, nargout);
end
