function pass_on_notes(notes)
    % Print, warn and raise as Python did. Each line holds an action, an identifier and a text.
    for note = regexp(notes, '(\w+) (\S+) ([^\n]*)', 'tokens')
        [action, identifier, text] = note{1}{:};
        switch action
            case 'print'
                fprintf('%s\n', text);
            case 'warning'
                warning(identifier, 'duquad: %s', text);
            otherwise
                error(identifier, 'duquad: %s', text);
        end
    end
end
