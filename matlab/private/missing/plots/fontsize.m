function fontsize(varargin)
    % fontsize(owner, points, 'points') for all the text in a figure or axes, by default gcf.
    numbers = [{gcf()}, varargin(cellfun(@isnumeric, varargin))];
    set(findall(numbers{end - 1}, '-property', 'FontSize'), 'FontSize', numbers{end});
end
