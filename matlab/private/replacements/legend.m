function varargout = legend(varargin)
    % Octave's warns of the location 'best', and then takes this one.
    for k = 1:nargin - 1
        if isrow(varargin{k}) && strcmpi(varargin(k), 'location')
            varargin{k + 1} = regexprep(varargin{k + 1}, '^best', 'northeast', 'ignorecase');
        end
    end
    own = getappdata(0, 'duquad_octave');
    [varargout{1:nargout}] = own.legend(varargin{:});
end
