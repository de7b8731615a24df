function answer = verLessThan(product, wanted)
    % Octave's knows only its own packages. For MATLAB and its toolboxes, answer as R2020b does:
    % scripts then choose the calls that are still current, and none of the very newest.
    versions = struct('matlab', '9.9', 'optim', '9.0', 'control', '10.9', 'stats', '12.0');
    if isfield(versions, lower(product))
        answer = compare_versions(versions.(lower(product)), wanted, '<');
    else
        answer = feval(getfield(getappdata(0, 'duquad_octave'), 'verLessThan'), product, wanted);
    end
end
