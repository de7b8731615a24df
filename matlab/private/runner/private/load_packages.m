function absent = load_packages(names)
    % Load the Octave packages that hold these names. Each row of the result has a name that is
    % still unknown, and the package that it belongs to, which is not installed.
    absent = cell(0, 2);
    names = names(~cellfun(@is_function, names));
    if isempty(names)
        return
    end
    owners = owners_of(names);
    installed = pkg('list');
    titles = cellfun(@(package) package.name, installed, 'UniformOutput', false);
    [~, order] = sort(~ismember(titles, owners));  % two packages may hold one name
    for k = order
        held = ismember(names, functions_in(installed{k}));
        if any(held)
            load_quietly(titles{k});
            names(held) = [];
            owners(held) = [];
        end
    end
    lacking = ~ismember(owners, [titles, {''}]);
    absent = [reshape(names(lacking), [], 1), reshape(owners(lacking), [], 1)];
end

function owners = owners_of(names)
    % From the table by which Octave words its own message. The empty text stands for none.
    owners = repmat({''}, size(names));
    entry = 'case \{([^}]*)\}\s*(?:classes = [^;]*;\s*)?txt = check_package \(fcn, "(\w+)"';
    table = regexp(fileread(which('__unimplemented__')), entry, 'tokens');
    for k = 1:numel(table)
        owners(ismember(names, regexp(table{k}{1}, '[\w.]+', 'match'))) = table{k}(2);
    end
    owners(ismember(names, {'xlsread', 'xlswrite', 'xlsfinfo'})) = {'io'};
end

function names = functions_in(package)
    patterns = [fullfile(package.dir, {'*.m', '*/*.m', '*/*.mat'}), ...
                fullfile(package.archprefix, {'*.oct', '*/*.oct'})];
    files = glob(patterns);
    files = files(cellfun('isempty', regexp(files, '[\\/]private[\\/][^\\/]*$', 'once')));
    names = regexprep(files, '.*[\\/]|\.\w+$', '');
end

function load_quietly(name)
    before = warning();
    [message, identifier] = lastwarn();
    warning('off', 'all');
    try
        evalc('pkg(''load'', name)');
    catch failure
        fprintf(2, 'duquad: Octave''s %s package did not load: %s\n', name, failure.message);
    end
    warning('on', 'all');
    warning(before);
    lastwarn(message, identifier);
end
