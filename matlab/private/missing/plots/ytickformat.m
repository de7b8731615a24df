function ytickformat(varargin)
    format_ticks('Y', varargin);
end
