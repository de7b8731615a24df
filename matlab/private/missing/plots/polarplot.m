function varargout = polarplot(angle, radius, varargin)
    styled = mod(numel(varargin), 2);
    handle = polar(angle, radius, varargin{1:styled});
    if numel(varargin) > styled
        duquad_draw(@set, handle, varargin{styled + 1:end});
    end
    varargout = repmat({handle}, 1, nargout);
end
