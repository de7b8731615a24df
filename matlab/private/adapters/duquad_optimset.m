function options = duquad_optimset(make, varargin)
    % optimset with the newer names of its limits, which Octave's cannot know beside the older.
    varargin(strcmpi(varargin, 'MaxIterations')) = {'MaxIter'};
    varargin(strcmpi(varargin, 'MaxFunctionEvaluations')) = {'MaxFunEvals'};
    options = make(varargin{:});
end
