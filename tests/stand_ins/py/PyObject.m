classdef PyObject
    % What Python returned. The only way into MATLAB is double(), and only for an array.array.
    properties (Access = private)
        type
        entries
    end

    methods

        function self = PyObject(type, entries)
            self.type = type;
            self.entries = entries;
        end

        function row = double(self)
            if ~strcmp(self.type, 'array')
                error('MATLAB:invalidConversion', 'Conversion to double from py.%s', self.type);
            end
            row = self.entries(:)';
        end

    end
end
