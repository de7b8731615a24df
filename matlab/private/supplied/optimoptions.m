function options = optimoptions(solver, varargin)
    % OPTIMOPTIONS  Options for a solver, supplied by DuQuad where the engine has none.
    %
    %   options = optimoptions('quadprog', 'Algorithm', 'active-set', 'Display', 'off')
    %   options = optimoptions(options, 'MaxIterations', 500)
    %
    %   The result is a struct, in which [] stands for the default. The names of optimset, such as
    %   MaxIter and TolFun, are taken too. Names are checked for quadprog, linprog, lsqlin and
    %   fmincon, and passed on unchecked for other solvers.
    %
    %   See also QUADPROG, LINPROG, LSQLIN, FMINCON, OPTIMSET.
    pairs = cellfun(@as_char, varargin, 'UniformOutput', false);
    if nargin == 0
        pairs = {[]};
    elseif mod(numel(pairs), 2) == 1 && isstruct(pairs{1})  % another solver's options, to copy
        pairs = [reshape([fieldnames(pairs{1}), struct2cell(pairs{1})]', 1, []), pairs(2:end)];
        pairs(find(strcmp(pairs, 'SolverName'), 1) + 1) = {name_of(solver)};
    end
    if mod(numel(pairs), 2) == 1 || ~iscellstr(pairs(1:2:end))
        error('duquad:optimoptions', ...
              'optimoptions: expected a solver or options, then pairs of a name and a value');
    end
    [old, new, renamed] = option_names();
    options = starting_options(solver, renamed(1:4, 1));
    for k = 1:2:numel(pairs)
        name = full_name(pairs{k}, [old, new, {'SolverName'}], options);
        options = with_option(options, name, pairs{k + 1}, renamed);
    end
end

function value = as_char(value)
    if isa(value, 'string')
        value = char(value);
    end
end

function name = name_of(solver)
    if isa(solver, 'function_handle')
        solver = func2str(solver);
    end
    name = as_char(solver);
end

function options = starting_options(solver, limits)
    options = solver;
    if ~isstruct(solver)
        options = struct();
        algorithms = struct('quadprog', 'interior-point-convex', 'linprog', 'dual-simplex', ...
                            'lsqlin', 'interior-point', 'fmincon', 'interior-point');
        name = name_of(solver);
        if isfield(algorithms, name)
            options = cell2struct([{name; algorithms.(name); 'final'}; cell(size(limits))], ...
                                  [{'SolverName'; 'Algorithm'; 'Display'}; limits]);
        end
    end
end

function name = full_name(name, names, options)
    known = strcmpi(names, name);
    if ~any(known)
        known = strncmpi(names, name, numel(name));
    end
    if sum(known) == 1
        name = names{known};
    elseif isfield(options, 'SolverName')
        error('duquad:optimoptions', 'optimoptions: %s is not an option of %s', ...
              name, options.SolverName);
    end
end

function options = with_option(options, name, value, renamed)
    % Octave's solvers read the old names. Ours prefer a new name that is not empty.
    options.(name) = value;
    [row, column] = find(strcmp(renamed, name));
    if column == 2
        options.(renamed{row, 1}) = [];
    elseif column == 1
        if islogical(value) && isscalar(value)
            switches = {'off', 'on'};
            value = switches{1 + value};
        end
        options.(renamed{row, 2}) = value;
    end
end
