function lines = constant_lines(fixed, along, given)
    [parent, given] = leading_axes(given, numel(given) > 1 && isnumeric(given{2}));
    values = given{1};
    given(1) = [];
    [style, label] = deal({}, '');
    if ~isempty(given) && is_style(given{1})
        style = line_style(given{1});
        given(1) = [];
    end
    if mod(numel(given), 2) == 1
        given = [{'Label'}, given];
    end
    named = find(strcmpi(given(1:2:end), 'label')) * 2 - 1;
    if ~isempty(named)
        label = given{named(end) + 1};
    end
    words = ~cellfun('isempty', regexpi(given(1:2:end), '^(Label|Font|Interpreter|Alpha)', 'once'));
    given = given(reshape([~words; ~words], 1, []));

    lines = zeros(numel(values), 1);
    for k = 1:numel(values)
        lines(k) = duquad_draw(@line, 'Parent', parent, [fixed, 'Data'], values([k, k]), ...
                               [along, 'Data'], get(parent, [along, 'Lim']), ...
                               [along, 'LimInclude'], 'off', 'Color', [0.15, 0.15, 0.15], ...
                               style{:}, given{:});
        note = [];
        if ~isempty(label)
            note = write_label(parent, label, k, numel(values), fixed);
        end
        follow = @(~, ~) stretch(lines(k), note, parent, along);
        addlistener(parent, [along, 'Lim'], follow);
        follow();
    end
end

function answer = is_style(word)
    styles = '^([-:.rgbcmykw]|red|green|blue|black|white|cyan|magenta|yellow)* $';
    answer = ischar(word) && ~isempty(regexp([word, ' '], styles, 'once'));
end

function style = line_style(word)
    [dashes, colour] = deal(regexp(word, '[-:.]+', 'match', 'once'), regexprep(word, '[-:.]', ''));
    style = {'LineStyle', 'Color'; regexprep(dashes, '^\.-?$', '-.'), colour};
    style = reshape(style(:, [~isempty(dashes), ~isempty(colour)]), 1, []);
end

function note = write_label(parent, label, k, count, fixed)
    if iscell(label) && count > 1
        label = label{k};
    end
    note = text('Parent', parent, 'String', label, 'Rotation', 90 * strcmp(fixed, 'X'), ...
                'HorizontalAlignment', 'right', 'VerticalAlignment', 'bottom');
end

function stretch(handle, note, parent, along)
    if ishghandle(handle) && strcmp(get(handle, 'Type'), 'line')
        set(handle, [along, 'Data'], get(parent, [along, 'Lim']));
        ends = [get(handle, 'XData'); get(handle, 'YData')];
        set(note(ishghandle(note)), 'Position', [ends(:, 2)', 0]);
    end
end
