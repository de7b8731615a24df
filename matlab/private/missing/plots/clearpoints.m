function clearpoints(handle)
    set(handle, 'XData', [], 'YData', [], 'ZData', []);
end
