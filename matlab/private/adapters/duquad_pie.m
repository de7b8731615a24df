function varargout = duquad_pie(draw, varargin)
    % pie, whose values and labels need not lie the same way.
    given = cellfun(@(values) reshape(values, 1, []), varargin, 'UniformOutput', false);
    [varargout{1:nargout}] = draw(given{:});
end
