function alpha(varargin)
    % alpha(value) or alpha(handles, value): the opacity of patches and surfaces.
    owners = [varargin(1:end - 1), {gca()}];
    set(findobj(owners{1}, '-property', 'FaceAlpha'), 'FaceAlpha', varargin{end});
end
