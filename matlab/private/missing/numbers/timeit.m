function seconds = timeit(action, outputs)
    % The median time of a few calls.
    if nargin < 2
        outputs = 0;
    end
    times = zeros(1, 5);
    for k = 1:numel(times)
        started = tic();
        [results{1:outputs}] = action();
        times(k) = toc(started);
    end
    seconds = median(times);
end
