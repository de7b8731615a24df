classdef duquad_partition
    % The statistics package's cvpartition, with MATLAB's dots: c.NumTestSets and c.test(k).

    properties
        NumObservations
        NumTestSets
        TestSize
        TrainSize
        folds
    end

    methods

        function c = duquad_partition(make, varargin)
            c.folds = make(varargin{:});
            c.NumObservations = numel(test(c.folds, 1));
            try
                c.NumTestSets = get(c.folds, 'NumTestSets');
            catch
                c.NumTestSets = c.folds.NumTestSets;  % newer packages have the dots, and no get
            end
            c.TestSize = arrayfun(@(k) nnz(test(c.folds, k)), 1:c.NumTestSets);
            c.TrainSize = arrayfun(@(k) nnz(training(c.folds, k)), 1:c.NumTestSets);
        end

        function chosen = test(c, varargin)
            chosen = logical(test(c.folds, varargin{:}));
        end

        function chosen = training(c, varargin)
            chosen = logical(training(c.folds, varargin{:}));
        end

        function c = repartition(c)
            c = duquad_partition(@repartition, c.folds);
        end

    end
end
