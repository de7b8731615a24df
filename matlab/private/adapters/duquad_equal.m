function answer = duquad_equal(left, right)
    % left == right, where one may be a string.
    if (ischar(left) || iscellstr(left)) && (ischar(right) || iscellstr(right))
        answer = strcmp(left, right);
    else
        answer = left == right;
    end
end
