function varargout = convertStringsToChars(varargin)
    % In Octave they are characters already.
    varargout = varargin;
end
