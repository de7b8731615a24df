function [found, delimiter, headings] = duquad_importdata(read, varargin)
    % importdata, whose textdata has a column for each heading. Octave's keeps that line whole.
    [found, delimiter, headings] = read(varargin{:});
    if ~(headings > 0 && isfield(found, 'textdata'))
        return
    end
    names = strtrim(strsplit(strtrim(found.textdata{headings}), delimiter, ...
                             'CollapseDelimiters', strcmp(delimiter, ' ')));
    labels = numel(found.textdata) - headings;
    has_labels = labels == size(found.data, 1);
    if (has_labels || labels == 0) && numel(names) == size(found.data, 2) + has_labels
        found.textdata(:, 2:numel(names)) = {''};
        found.textdata(headings, :) = names;
    end
end
