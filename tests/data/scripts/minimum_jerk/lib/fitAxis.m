function polys = fitAxis(w, ts)
T = diff(ts); n = numel(T); Q = [];
for k = 1:n
    [i, j] = ndgrid(3:5);
    Q = blkdiag(Q, zeros(3), i.*(i-1).*(i-2).*j.*(j-1).*(j-2).*T(k).^(i+j-5)./(i+j-5));
end
Aeq = [tvec(0,0:2) zeros(3,6); zeros(3,6) tvec(T(2),0:2); tvec(T(1),0) zeros(1,6); tvec(T(1),0:2) -tvec(0,0:2)];
beq = [w(1) 0 0 w(3) 0 0 w(2) 0 0 0]';
polys = reshape(quadprog(Q, zeros(6*n,1), [], [], Aeq, beq), 6, n);
end
function rows = tvec(t, orders)
rows = zeros(numel(orders), 6);
for r = orders
    for p = r:5, rows(r+1, p+1) = prod(p-r+1:p)*t^(p-r); end
end
end
