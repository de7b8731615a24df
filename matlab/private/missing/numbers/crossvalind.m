function [first, second] = crossvalind(method, groups, amount)
    % 'Kfold' gives each observation a fold; 'HoldOut' gives masks for training and for testing.
    % groups is a count, or labels, which are then spread evenly.
    if isscalar(groups)
        groups = ones(groups, 1);
    end
    [~, ~, groups] = unique(groups(:));
    shuffled = randperm(numel(groups))';
    [~, by_group] = sort(groups(shuffled));
    place(shuffled(by_group), 1) = 1:numel(groups);
    if strcmpi(method, 'kfold')
        if nargin < 3
            amount = 5;
        end
        first = mod(place - 1, amount) + 1;
    elseif strcmpi(method, 'holdout')
        if nargin < 3
            amount = 0.5;
        end
        second = floor(place * amount) > floor((place - 1) * amount);
        first = ~second;
    else
        error('duquad:crossvalind', 'crossvalind: in Octave, the method is Kfold or HoldOut');
    end
end
