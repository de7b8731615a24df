function result = run_path(varargin)
    result = py_call('runpy.run_path', varargin);
end
