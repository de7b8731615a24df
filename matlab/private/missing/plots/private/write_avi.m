function write_avi(name, pictures, extent, rate)
    % One stream of JPEG pictures, with an index.
    count = numel(pictures);
    sizes = cellfun('length', pictures);
    frames = cellfun(@(picture) chunk('00dc', picture), pictures, 'UniformOutput', false);
    offsets = cumsum([4, cellfun('length', frames(1:end - 1))]);
    [has_index, is_key_frame] = deal(16);
    index = [repmat([typecast(uint8('00dc'), 'uint32'); is_key_frame], 1, count); offsets; sizes];

    file_header = words([1e6 / rate, 0, 0, has_index, count, 0, 1, max(sizes), extent, 0, 0, 0, 0]);
    stream_header = [uint8('vidsMJPG'), ...
                     words([0, 0, 0, 1000, 1000 * rate, 0, count, max(sizes), 0, 0, 0, ...
                            extent * [1; 2^16]])];
    format = [words([40, extent, 1 + 24 * 2^16]), uint8('MJPG'), ...
              words([3 * prod(extent), 0, 0, 0, 0])];
    stream = chunk('LIST', [uint8('strl'), chunk('strh', stream_header), chunk('strf', format)]);
    headers = chunk('LIST', [uint8('hdrl'), chunk('avih', file_header), stream]);
    movie = chunk('LIST', [uint8('movi'), frames{:}]);

    [file, reason] = fopen(name, 'w');
    if file < 0
        error('duquad:VideoWriter', 'VideoWriter: cannot write %s: %s', name, reason);
    end
    fwrite(file, chunk('RIFF', [uint8('AVI '), headers, movie, chunk('idx1', words(index))]));
    fclose(file);
end

function bytes = chunk(tag, content)
    bytes = [uint8(tag), words(numel(content)), content, zeros(1, mod(numel(content), 2), 'uint8')];
end

function bytes = words(numbers)
    bytes = typecast(uint32(numbers(:)'), 'uint8');
end
