% What makes an Octave stand in for MATLAB, under the Engine and under the matlab program.
more off;
warning('off', 'Octave:shadowed-function');
warning('off', 'Octave:gnuplot-graphics');
warning('off', 'print:nogs');
setappdata(0, 'stand_in_print', @print);
addpath(fullfile(fileparts(mfilename('fullpath')), 'toolbox'));
