function reply = by_pipe(given)
    % Hand over to one long-lived Python child. Octave only.
    % A small call first goes as save writes it (see duquad/bridge/shortcut.py); past some
    % thousands of numbers that gains nothing. A reply of one number asks for the packed form.
    reply = 0;
    if sizeof(given) < 32768
        try
            saved = save('-binary', '-', 'given');
        catch
            saved = 'Octave-1-';  % an object cannot be saved; this too is asked for again
        end
        reply = call_child(saved, 'char');
    end
    if isscalar(reply)
        reply = call_child(pack_request(given), 'double');
    end
end
