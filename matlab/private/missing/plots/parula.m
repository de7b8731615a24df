function map = parula(varargin)
    % Octave's own map from blue to yellow stands in for MathWorks'.
    map = viridis(varargin{:});
end
