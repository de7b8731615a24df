function distances = duquad_pdist(measure, varargin)
    % pdist and pdist2 with 'squaredeuclidean', which older statistics packages lack.
    varargin(strcmp(varargin, 'squaredeuclidean')) = {'euclidean'};
    distances = measure(varargin{:}).^2;
end
