function answer = isvalid(handles)
    answer = isobject(handles) | ishghandle(handles);
end
