function file = entry_script()
    % The Python file through which every hand-over reaches the package.
    file = fullfile(fileparts(mfilename('fullpath')), 'duquad_entry.py');
end
