function pixels = read_picture(file)
    % A temporary picture's red, green and blue, as bytes. The file is removed.
    [pixels, map] = imread(file);
    delete(file);
    if ~isempty(map)
        pixels = ind2rgb(pixels, map);
    end
    pixels = repmat(uint8(255 * im2double(pixels)), [1, 1, 3 / size(pixels, 3)]);
end
