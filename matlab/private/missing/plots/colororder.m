function colours = colororder(varargin)
    % Read or set the colours of the current axes' lines, as rows of red, green and blue.
    if nargin > 0 && ~(isscalar(varargin{end}) && ishghandle(varargin{end}))
        colours = varargin{end};
        if ~isnumeric(colours)
            probe = line(NaN, NaN);
            colours = cell2mat(cellfun(@(name) as_numbers(probe, name), cellstr(colours(:)), ...
                                       'UniformOutput', false));
            delete(probe);
        end
        set(gcf(), 'DefaultAxesColorOrder', colours);
        set(gca(), 'ColorOrder', colours);
    end
    if nargout > 0
        colours = get(gca(), 'ColorOrder');
    else
        clear('colours');
    end
end

function colour = as_numbers(probe, name)
    set(probe, 'Color', name);
    colour = get(probe, 'Color');
end
