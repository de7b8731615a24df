function text = append(varargin)
    % A method, so that the control package's append does not hide it.
    text = duquad_plus(varargin{:});
end
