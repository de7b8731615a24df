classdef VideoWriter < handle
    % Writes frames as Motion JPEG in an AVI file, whatever profile is asked for.
    properties
        Filename
        FrameRate = 30
        Quality = 75
    end
    properties (Access = private)
        pictures = {}
        extent
    end
    methods

        function video = VideoWriter(name, ~)
            video.Filename = [regexprep(name, '\.(avi|mp4|m4v|mj2)$', ''), '.avi'];
        end

        function open(video)
            video.pictures = {};
        end

        function writeVideo(video, frames)
            if ~isstruct(frames)
                frames = struct('cdata', frames);
            end
            file = [tempname(), '.jpg'];
            for k = 1:numel(frames)
                imwrite(frames(k).cdata, file, 'Quality', video.Quality);
                video.pictures{end + 1} = uint8(fileread(file));
                video.extent = [size(frames(k).cdata, 2), size(frames(k).cdata, 1)];
                delete(file);
            end
        end

        function close(video)
            if ~isempty(video.pictures)
                write_avi(video.Filename, video.pictures, video.extent, video.FrameRate);
            end
        end

    end
end
