function handles = gobjects(varargin)
    handles = NaN(varargin{:});
end
