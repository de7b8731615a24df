function varargout = cd(varargin)
    % Without rehash, Octave goes on calling the functions of the folder that it has left.
    [varargout{1:nargout}] = builtin('cd', varargin{:});
    rehash();
end
