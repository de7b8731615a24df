function result = py_call(name, given)
    % A stand-in for MATLAB's py. interface, with a real Python behind it. It takes only what
    % every MATLAB is known to convert: text, and rows of more than one full double.
    for k = 1:numel(given)
        value = given{k};
        if ~isrow(value) || ~(ischar(value) || (isa(value, 'double') && isreal(value) && ...
                                                ~issparse(value) && numel(value) > 1))
            error('MATLAB:Python:UnsupportedInputArraySizeMustBeVector', 'cannot convert');
        end
    end
    if ~isappdata(0, 'stand_in_python')  % the first py. expression loads Python, for good
        script = fullfile(fileparts(mfilename('fullpath')), 'interpreter.py');
        [python.input, python.output] = popen2(getenv('STAND_IN_PYTHON'), {script}, true);
        setappdata(0, 'stand_in_python', python);
    end
    python = getappdata(0, 'stand_in_python');
    for value = [{numel(given), pwd(), name}, given]
        fwrite(python.input, [ischar(value{1}), numel(value{1}), double(value{1})], 'double');
    end
    fflush(python.input);
    type = char(fread(python.output, fread(python.output, 1, 'double'), 'double')');
    entries = fread(python.output, fread(python.output, 1, 'double'), 'double');
    if strcmp(type, 'exception')
        error('MATLAB:Python:PyException', 'Python Error: %s', char(entries'));
    end
    result = PyObject(type, entries);
end
