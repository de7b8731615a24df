classdef duquad_delayed
    % A model with one input, one output and dead time, which the control package lacks. As in
    % MATLAB, the delay is kept apart from the model, and counts samples once that is discrete.

    properties
        InputDelay = 0
        OutputDelay = 0
        IODelay = 0
        model
    end

    methods

        function G = duquad_delayed(make, varargin)
            for name = {'InputDelay', 'OutputDelay', 'IODelay'}
                k = find(cellfun(@(given) isequal(strcmpi(given, name{1}), true), varargin));
                if ~isempty(k)
                    G.(name{1}) = varargin{k + 1};
                    varargin(k:k + 1) = [];
                end
            end
            G.model = make(varargin{:});
            if ~issiso(G.model)
                error('duquad:delay', 'in Octave, dead time needs one input and one output');
            end
        end

        function delay = totaldelay(G)
            delay = G.InputDelay + G.OutputDelay + G.IODelay;
        end

        function G = c2d(G, period, varargin)
            G.model = c2d(G.model, period, varargin{:});
            for name = {'InputDelay', 'OutputDelay', 'IODelay'}
                samples = G.(name{1}) / period;
                if abs(samples - round(samples)) > sqrt(eps)
                    error('duquad:delay', 'c2d: in Octave, dead time must be whole samples');
                end
                G.(name{1}) = round(samples);
            end
        end

        function model = absorbDelay(G)
            if isct(G.model)
                error('duquad:delay', 'in Octave, this needs a discrete model: call c2d first');
            end
            model = G.model * tf(1, [1, zeros(1, totaldelay(G))], G.model.tsam);
        end

        function varargout = feedback(varargin)
            % Without these two, Octave would say that it knows no such function.
            error('feedback: not for a model with InputDelay');
        end

        function varargout = ssdata(varargin)
            error('ssdata: not for a model with InputDelay');
        end

        function varargout = tfdata(G, varargin)
            [varargout{1:max(1, nargout)}] = tfdata(G.model, varargin{:});
        end

        function varargout = lsim(G, varargin)
            [varargout{1:nargout}] = lsim(absorbDelay(G), varargin{:});
        end

        function [y, t] = step(G, varargin)
            [y, t] = step(G.model, varargin{:});
            if isct(G.model)
                [a, b, c, d] = ssdata(G.model);
                held = [a, b; zeros(1, size(a, 1) + 1)];  % the input as one more state
                response = @(s) (s >= 0) * [c, d] * expm(held * max(s, 0)) * [0 * b; 1];
                y = arrayfun(response, t - totaldelay(G));
            else
                y = [zeros(totaldelay(G), 1); y];
                y = y(1:numel(t));
            end
            if nargout == 0
                plot(t, y);
                clear y;
            end
        end

    end
end
