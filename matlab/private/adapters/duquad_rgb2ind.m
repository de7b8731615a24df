function [indices, map] = duquad_rgb2ind(convert, picture, map, varargin)
    % rgb2ind with a colour map, or with the most colours to use, as for the frames of a GIF.
    % Those colours are evenly spaced, and nothing is dithered.
    if ~isempty(varargin) && isnumeric(varargin{1})  % Octave's own rgb2ind(R, G, B)
        [indices, map] = convert(picture, map, varargin{:});
        return
    end
    if isscalar(map)
        [red, green, blue] = ndgrid(linspace(0, 1, max(2, floor(nthroot(map, 3)))));
        map = [red(:), green(:), blue(:)];
    end
    [colours, ~, places] = unique(reshape(im2double(picture), [], 3), 'rows');
    [~, nearest] = min(sum(map.^2, 2)' - 2 * colours * map', [], 2);
    indices = uint16(reshape(nearest(places) - 1, size(picture, 1), []));
    if size(map, 1) <= 256
        indices = uint8(indices);
    end
end
