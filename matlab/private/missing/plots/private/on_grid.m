function [x, y, z, options] = on_grid(f, options)
    % The values of f(x, y) within the limits that the options may begin with.
    limits = [-5, 5];
    if ~isempty(options) && isnumeric(options{1})
        limits = options{1};
        options(1) = [];
    end
    x = linspace(limits(1), limits(2), 71);
    y = linspace(limits(end - 1), limits(end), 71);
    [across, up] = meshgrid(x, y);
    z = arrayfun(f, across, up);
end
