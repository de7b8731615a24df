function keyboard()
    error('stand-in: a real MATLAB may hang in keyboard');
end
