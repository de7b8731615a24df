function [x, y, z] = getpoints(handle)
    [x, y, z] = deal(get(handle, 'XData'), get(handle, 'YData'), get(handle, 'ZData'));
end
