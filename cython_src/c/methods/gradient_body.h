/* The vector passes of gradient.c, compiled once for each SIMD level. Each works on a copy of the
 * loop's pointers, which its stores cannot alias. */
#include "simd_part.h"

/* z = clip(-g / diag(H)) */
DQ_KERNEL void DQ_NAME(clip)(const dq_gradient *s, dq_real *z) {
    const dq_real *g = s->g, *step = s->scaling.step, *lb = s->qp->lb, *ub = s->qp->ub;
    DQ_EACH_PART(s->qp->n, {
        vec unclipped = vsub(vzero(), vmul(GET(g), GET(step)));
        PUT(z, vmin(vmax(unclipped, GET(lb)), GET(ub)));
    })
}

/* The dual function's curvature relative to the metric, from how the last move of y changed its
 * gradient in the rows that moved. This quotient leans to the stiffest direction in the move. */
DQ_KERNEL dq_real DQ_NAME(curvature_met)(const dq_gradient *s) {
    const vec one = vsplat(1), huge = vsplat((dq_real)1e37);
    vec squares = vzero(), bend = vzero();
    DQ_EACH_PART(s->qp->m, {
        vec move = GET(s->y_move), moved = vmin(vmul(vabs(move), huge), one);
        vec change = vmul(moved, vsub(GET(s->Az_before), GET(s->Az)));
        squares = vfma(vmul(change, GET(s->scaling.inverse_metric)), change, squares);
        bend = vfma(move, change, bend);
    })
    return vsum(bend) > 0 ? vsum(squares) / vsum(bend) : 0;
}

/* The proximal step from y to the new lambda. */
DQ_KERNEL ascent DQ_NAME(ascend)(const dq_gradient *s) {
    const dq_real *y = s->y, *Az = s->Az, *lo = s->qp->lo, *hi = s->qp->hi;
    const dq_real *metric = s->scaling.metric, *inverse_metric = s->scaling.inverse_metric;
    dq_real *lambda = s->lambda, *lambda_move = s->lambda_move;
    const vec flatness = vsplat(1 / s->curvature), curvature = vsplat(s->curvature), zero = vzero();
    vec largest = zero, squares = zero, slope = zero;
    DQ_EACH_PART(s->qp->m, {
        vec from = GET(y), step = vmul(flatness, GET(inverse_metric));
        vec upper = vmax(vfma(step, vsub(GET(Az), GET(hi)), from), zero);
        vec lower = vmin(vfma(step, vsub(GET(Az), GET(lo)), from), zero);
        vec to = vadd(upper, lower), move = vsub(to, GET(lambda));
        vec residual = vmul(vsub(to, from), vmul(curvature, GET(metric)));
        largest = vmax(vabs(residual), largest);
        squares = vfma(residual, vsub(to, from), squares);
        slope = vfma(residual, move, slope);
        PUT(lambda, to);
        PUT(lambda_move, move);
    })
    ascent result = {vlargest(largest), vsum(squares), vsum(slope)};
    return result;
}

/* y = lambda + momentum * lambda_move */
DQ_KERNEL void DQ_NAME(extrapolate)(const dq_gradient *s, dq_real momentum) {
    const dq_real *lambda = s->lambda, *lambda_move = s->lambda_move;
    dq_real *y = s->y, *y_move = s->y_move;
    DQ_EACH_PART(s->qp->m, {
        vec to = vfma(vsplat(momentum), GET(lambda_move), GET(lambda));
        PUT(y_move, vsub(to, GET(y)));
        PUT(y, to);
    })
}
