classdef RandStream < handle
    % A stream of random numbers of its own. The numbers are Octave's, whatever the generator named.
    properties
        Type
        Seed = 0
        State
    end
    methods

        function stream = RandStream(type, varargin)
            stream.Type = type;
            named = find(strcmpi(varargin, 'seed'));
            if ~isempty(named)
                stream.Seed = varargin{named + 1};
            end
            if ischar(stream.Seed)  % 'shuffle'
                stream.Seed = mod(floor(now() * 864e5), 2^32);
            end
            reset(stream);
        end

        function reset(stream, seed)
            if nargin > 1
                stream.Seed = seed;
            end
            stream.State = {stream.Seed, stream.Seed};
        end

        function x = rand(stream, varargin)
            x = draw(stream, @rand, varargin);
        end

        function x = randn(stream, varargin)
            x = draw(stream, @randn, varargin);
        end

        function x = randi(stream, varargin)
            x = draw(stream, @randi, varargin);
        end

        function x = randperm(stream, varargin)
            x = draw(stream, @randperm, varargin);
        end

        function x = draw(stream, generator, given)
            outer = exchange_state(stream.State);
            x = generator(given{:});
            stream.State = exchange_state(outer);
        end

    end
    methods (Static)

        function stream = create(varargin)
            stream = RandStream(varargin{:});
        end

        function stream = getGlobalStream()
            stream = RandStream('mt19937ar');
            stream.State = {rand('state'), randn('state')};
        end

        function setGlobalStream(stream)
            exchange_state(stream.State);
        end

        function setDefaultStream(stream)
            exchange_state(stream.State);
        end

    end
end

function before = exchange_state(state)
    before = {rand('state'), randn('state')};
    rand('state', state{1});
    randn('state', state{2});
end
