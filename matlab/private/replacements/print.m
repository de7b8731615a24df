function varargout = print(varargin)
    % Without Ghostscript, gnuplot writes PNG, PDF and EPS only under its own names for them.
    if isempty(varargin) || ~strcmp(graphics_toolkit(), 'gnuplot')
        given = varargin;
    else
        given = with_cairo_device(varargin);
    end
    own = getappdata(0, 'duquad_octave');
    [varargout{1:nargout}] = feval(own.print, given{:});
end

function given = with_cairo_device(given)
    texts = find(cellfun('isclass', given, 'char'));
    device = texts(strncmp(given(texts), '-d', 2));
    file = texts(~strncmp(given(texts), '-', 1));
    if isempty(file)
        return
    end
    [~, ~, suffix] = fileparts(given{file(1)});
    if isempty(device)
        device = numel(given) + 1;
        format = suffix(2:end);
    else
        format = given{device(1)}(3:end);
    end
    format = regexp(lower(format), '^(png|pdf|eps)(?=c?2?$)', 'match', 'once');
    if ~isempty(format)
        given{device(1)} = ['-d', format, 'cairo'];
        if isempty(suffix)
            given{file(1)} = [given{file(1)}, '.', format];
        end
    end
end
