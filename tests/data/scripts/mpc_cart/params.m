Ac = [0 1; 0 -0.1]; Bc = [0; 1];
Ts = 0.1; N = 15; umax = 1;
Q = diag([10 1]); R = 0.5;
controller = "MPC" + " input";
