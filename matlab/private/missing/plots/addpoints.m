function addpoints(handle, varargin)
    names = {'XData', 'YData', 'ZData'};
    for k = 1:numel(varargin)
        points = [get(handle, names{k}), varargin{k}(:)'];
        set(handle, names{k}, points(max(1, end - get(handle, 'MaximumNumPoints') + 1):end));
    end
end
