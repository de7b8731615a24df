function options = optimoptions(solver, varargin)
    % OPTIMOPTIONS  Options for quadprog, supplied by DuQuad where the engine has none.
    %
    %   options = optimoptions('quadprog', 'Algorithm', 'active-set', 'Display', 'off')
    %   options = optimoptions(options, 'MaxIterations', 500)
    %
    %   The result is a struct, in which [] stands for the default. The old names MaxIter,
    %   TolFun, TolCon and TolX are taken too. Other solvers' options are passed on unchecked.
    %
    %   See also QUADPROG, OPTIMSET.
    new = {'MaxIterations', 'OptimalityTolerance', 'ConstraintTolerance', 'StepTolerance'};
    old = {'MaxIter', 'TolFun', 'TolCon', 'TolX'};
    names = [{'Algorithm', 'Display'}, new, old, ...
             {'Diagnostics', 'FunctionTolerance', 'HessianMultiplyFcn', 'HessMult', ...
              'LinearSolver', 'MaxPCGIter', 'ObjectiveLimit', 'PrecondBandWidth', ...
              'ScaleProblem', 'SubproblemAlgorithm', 'TolPCG', 'TypicalX', 'UseCodegenSolver'}];
    if nargin == 0 || mod(numel(varargin), 2) == 1 || ~iscellstr(varargin(1:2:end))
        error('duquad:optimoptions', ...
              'optimoptions: expected a solver or options, then pairs of a name and a value');
    end
    options = starting_options(solver, new);
    for k = 1:2:numel(varargin)
        name = varargin{k};
        known = strcmpi(names, name);
        if ~any(known)
            known = strncmpi(names, name, numel(name));
        end
        if sum(known) == 1
            name = names{known};
        elseif isfield(options, 'SolverName')
            error('duquad:optimoptions', 'optimoptions: %s is not an option of quadprog', name);
        end
        options.(name) = varargin{k + 1};
        % Octave Forge's solvers read the old names. Ours prefers a new name that is not empty.
        if any(strcmp(new, name))
            options.(old{strcmp(new, name)}) = options.(name);
        elseif any(strcmp(old, name))
            options.(new{strcmp(old, name)}) = [];
        end
    end
end

function options = starting_options(solver, limits)
    if isa(solver, 'function_handle')
        solver = func2str(solver);
    end
    if isstruct(solver)
        options = solver;
    elseif strcmp(solver, 'quadprog')
        options = struct('SolverName', solver, 'Algorithm', 'active-set', 'Display', 'final');
        for k = 1:numel(limits)
            options.(limits{k}) = [];
        end
    else
        options = struct();
    end
end
