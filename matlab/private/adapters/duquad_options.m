function options = duquad_options(options, pairs)
    % The named options of an arguments block. Those with defaults may be shortened.
    names = fieldnames(options);
    for k = 1:2:numel(pairs)
        meant = [names(strcmpi(names, pairs{k})); ...
                 names(strncmpi(names, pairs{k}, numel(pairs{k}))); pairs(k)];
        options.(meant{1}) = pairs{k + 1};
    end
end
