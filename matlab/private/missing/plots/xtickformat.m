function xtickformat(varargin)
    format_ticks('X', varargin);
end
