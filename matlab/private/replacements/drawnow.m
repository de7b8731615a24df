function drawnow(varargin)
    % Octave's refuses MATLAB's options, all of which only lessen the work.
    options = {'limitrate', 'nocallbacks', 'update'};
    given = varargin(~cellfun(@(word) any(strcmpi(word, options)), varargin));
    builtin('drawnow', given{:});
end
