function varargout = print(varargin)
    % Without a display, a figure sized by the screen has no size. Without Ghostscript, gnuplot
    % writes PNG, PDF and EPS only under its own names for them, and no other pictures.
    own = getappdata(0, 'duquad_octave');
    handles = [varargin{cellfun(@isnumeric, varargin)}, get(0, 'CurrentFigure')];
    if ~isempty(handles)
        give_a_size(ancestor(handles(1), 'figure'));
        outline_solids(ancestor(handles(1), 'figure'));
    end
    texts = find(cellfun('isclass', varargin, 'char'));
    file = texts(~strncmp(varargin(texts), '-', 1));
    has_ghostscript = ispc() || ~isempty(file_in_path(getenv('PATH'), 'gs'));
    if isempty(file) || has_ghostscript || ~strcmp(graphics_toolkit(), 'gnuplot')
        [varargout{1:nargout}] = own.print(varargin{:});
        return
    end
    device = texts(strncmp(varargin(texts), '-d', 2));
    [name, format] = name_and_format(varargin{file(1)}, varargin(device));
    others = varargin(setdiff(1:nargin, [file(1), device]));
    if any(strcmp(format, {'png', 'pdf', 'eps'}))
        own.print(others{:}, ['-d', format, 'cairo'], name);
    elseif any(strcmp(format, {'jpg', 'tif', 'bmp'}))
        picture = [tempname(), '.png'];
        own.print(others{:}, '-dpngcairo', picture);
        imwrite(read_picture(picture), name, format);
    else
        own.print(varargin{:});
    end
end

function give_a_size(window)
    units = get(window, 'Units');
    set(window, 'Units', 'pixels');
    position = get(window, 'Position');
    if ~all(position(3:4) > 50)
        set(window, 'Position', get(0, 'DefaultFigurePosition'));
    else
        set(window, 'Units', units);
    end
end

function outline_solids(window)
    % In three dimensions gnuplot fills only triangles, and would draw nothing at all.
    if strcmp(get(window, '__graphics_toolkit__'), 'gnuplot')
        for shape = findall(window, 'Type', 'patch')'
            is_solid = feval('__calc_dimensions__', ancestor(shape, 'axes')) == 3;
            if is_solid && size(get(shape, 'XData'), 1) > 3
                set(shape, 'FaceColor', 'none');
            end
        end
    end
end

function [name, format] = name_and_format(name, device)
    [~, ~, suffix] = fileparts(name);
    said = [regexprep(device, '^-d', ''), {suffix(2:end)}];
    format = regexprep(lower(said{1}), {'^epsc?2?$', '^jpeg$', '^tiffn?$'}, {'eps', 'jpg', 'tif'});
    if isempty(suffix)
        name = [name, '.', format];
    end
end
