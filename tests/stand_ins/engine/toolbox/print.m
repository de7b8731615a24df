function print(varargin)
    % MATLAB needs no Ghostscript.
    varargin(strcmp(varargin, '-dpng')) = {'-dpngcairo'};
    feval(getappdata(0, 'stand_in_print'), varargin{:});
end
