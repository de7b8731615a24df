function model = rss(varargin)
    % rss(states, outputs, inputs): a random stable model in continuous time.
    [A, B, C, D] = ssdata(drss(varargin{:}));
    model = ss(A - eye(size(A)), B, C, D);
end
