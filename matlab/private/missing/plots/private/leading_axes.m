function [parent, given] = leading_axes(given, possible)
    % The axes that a call names first, or the current ones. A number can pass for a handle.
    if possible && isscalar(given{1}) && isaxes(given{1})
        parent = given{1};
        given(1) = [];
    else
        parent = gca();
    end
end
