function varargout = duquad_draw(draw, varargin)
    % draw(...), with MATLAB's options put as Octave has them. Those that it lacks change only how
    % a figure looks, so they are left out, with a note.
    lacking = ['^(WindowState|CapSize|MarkerIndices|Marker\w+Alpha', ...
               '|default(Legend|Colorbar|Constant)\w+)$'];
    is_latex = says(varargin, 'latex');
    given = cellfun(@(value) without_dollars(value, is_latex), varargin, 'UniformOutput', false);
    for k = fliplr(places_of('.', given))
        given{k + 1} = octave_value(lower(given{k}), given{k + 1});
    end
    for k = fliplr(places_of(lacking, given))
        given = without(given, k);
    end
    if says(given, 'flat') && is_for_bars(draw, given{1})
        for k = fliplr(places_of('^FaceColor$', given))
            given = without(given, k);  % a colour for each bar
        end
    end
    later = [];
    if strcmp(func2str(draw), 'legend')  % gnuplot's would take these for further labels
        later = places_of('^(Interpreter|Font\w+|NumColumns|(Edge|Text)Color|AutoUpdate)$', given);
    elseif strcmp(func2str(draw), 'errorbar')  % it would take these for line styles
        later = places_of('^(\w*Color|(Line|Marker)\w*|DisplayName|HandleVisibility)$', given);
    end
    if isempty(later)
        [varargout{1:nargout}] = without_unknown(draw, given);
    else
        [outputs{1:max(1, nargout)}] = draw(given{setdiff(1:numel(given), [later, later + 1])});
        without_unknown(@set, [outputs(1), given(sort([later, later + 1]))]);
        varargout = outputs(1:nargout);
    end
end

function answer = says(given, word)
    answer = any(strcmpi(given(cellfun(@isrow, given)), word));
end

function answer = is_for_bars(draw, first)
    name = func2str(draw);
    answer = strncmp(name, 'bar', 3) || (strcmp(name, 'set') && all(isprop(first, 'BarWidth')));
end

function places = places_of(pattern, given)
    % Of the matching names that a value follows.
    matches = @(name) ischar(name) && isrow(name) && ~isempty(regexpi(name, pattern, 'once'));
    places = reshape(find(cellfun(matches, given(1:end - 1))), 1, []);
end

function varargout = without_unknown(draw, given)
    if isscalar(given) && strcmp(func2str(draw), 'set')
        return  % with nothing left to set, it would list the properties
    end
    try
        [varargout{1:nargout}] = draw(given{:});
    catch failure
        name = [regexp(failure.message, 'unknown \w+ property (\w+)', 'tokens', 'once'), {'$'}];
        unknown = places_of(['^', name{1}, '$'], given);
        if isempty(unknown)
            rethrow(failure);
        end
        [varargout{1:nargout}] = without_unknown(draw, without(given, unknown(end)));
    end
end

function value = octave_value(name, value)
    if ~isempty(regexp(name, '^(\w*(face|edge))?color$', 'once')) && isnumeric(value) && ...
       numel(value) == 4
        value = value(1:3);  % the fourth is the opacity
    elseif ~isempty(regexp(name, 'interpreter$', 'once')) && strcmpi(value, 'latex')
        value = 'tex';
    elseif strcmp(name, 'location') && ischar(value)  % of a legend that is drawn already
        value = regexprep(lower(value), '^best', 'northeast');
    end
end

function value = without_dollars(value, is_latex)
    % Where LaTeX is the default, only a formula tells its dollars from those of prices.
    if is_latex && (iscellstr(value) || ischar(value) && isrow(value))
        value = strrep(value, '$', '');
    elseif iscellstr(value) || ischar(value) && isrow(value)
        value = regexprep(value, '\$([^$]*[\\_^][^$]*|[A-Za-z])\$', '$1');
    end
end

function given = without(given, k)
    noted = getappdata(0, 'duquad_noted');
    if ~any(strcmpi(noted, given{k}))
        fprintf(2, 'duquad: Octave draws without %s\n', given{k});
        setappdata(0, 'duquad_noted', [noted, given(k)]);
    end
    given(k:k + 1) = [];
end
