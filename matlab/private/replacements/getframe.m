function frame = getframe(handle, varargin)
    % Octave's needs a window on a screen. This one prints the whole figure, at about its size.
    if nargin == 0
        handle = gcf();
    end
    file = [tempname(), '.png'];
    print(ancestor(handle, 'figure'), '-dpng', '-r96', file);
    [pixels, map] = imread(file);
    delete(file);
    if ~isempty(map)
        pixels = ind2rgb(pixels, map);
    end
    pixels = uint8(255 * im2double(pixels));
    frame = struct('cdata', repmat(pixels, [1, 1, 3 / size(pixels, 3)]), 'colormap', []);
end
