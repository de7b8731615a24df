function result = answer(varargin)
    result = py_call('duquad.bridge.server.answer', varargin);
end
