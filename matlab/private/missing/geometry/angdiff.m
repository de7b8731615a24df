function turn = angdiff(from, to)
    % The turn from one angle to another, or between neighbours in a vector, within +-pi.
    if nargin == 1
        turn = wrapToPi(diff(from));
    else
        turn = wrapToPi(to - from);
    end
end
