function model = drss(states, varargin)
    % drss(states, outputs, inputs): a random stable model in discrete time.
    sizes = [varargin{:}, 1, 1];
    A = randn(states);
    A = A * (0.5 + 0.49 * rand()) / max(abs(eig(A)));
    model = ss(A, randn(states, sizes(2)), randn(sizes(1), states), randn(sizes(1:2)), -1);
end
