function exportgraphics(handle, file, varargin)
    % Save the whole figure. Of the options, only Resolution counts.
    resolution = [varargin(find(strcmpi(varargin, 'Resolution')) + 1), {150}];
    print(ancestor(handle, 'figure'), sprintf('-r%d', resolution{1}), file);
end
