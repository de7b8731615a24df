function frame = getframe(handle, varargin)
    % Octave's needs a window on a screen. This one prints the whole figure, at about its size.
    if nargin == 0
        handle = gcf();
    end
    file = [tempname(), '.png'];
    print(ancestor(handle, 'figure'), '-dpng', '-r96', file);
    frame = struct('cdata', read_picture(file), 'colormap', []);
end
