/* The vector passes of inner.c, compiled once for each SIMD level. */
#include "simd_part.h"

/* before.z = clip(v - step (Pv + g)), where v = now + momentum (now - before) */
DQ_KERNEL void DQ_NAME(descend)(const pass *shared, dq_real momentum) {
    const pass p = *shared; /* a copy, which the stores cannot alias */
    const vec beta = vsplat(momentum);
    DQ_EACH_PART(p.n, {
        vec z = GET(p.now.z), Pz = GET(p.now.Pz);
        vec v = vfma(beta, vsub(z, GET(p.before.z)), z);
        vec Pv = vfma(beta, vsub(Pz, GET(p.before.Pz)), Pz);
        vec descended = vsub(v, vmul(GET(p.step), vadd(Pv, GET(p.g))));
        PUT(p.before.z, vmin(vmax(descended, GET(p.lb)), GET(p.ub)));
    })
}

/* phi(now) - phi(before), as the move times the gradient midway, which cancels nothing large */
DQ_KERNEL dq_real DQ_NAME(cost_change)(const pass *p) {
    const vec half = vsplat((dq_real)0.5);
    vec sum = vzero();
    DQ_EACH_PART(p->n, {
        vec gradient = vfma(half, vadd(GET(p->now.Pz), GET(p->before.Pz)), GET(p->g));
        sum = vfma(vsub(GET(p->now.z), GET(p->before.z)), gradient, sum);
    })
    return vsum(sum);
}

/* How far phi's lower model at `now`, of curvature convexity / step, falls within the box. */
DQ_KERNEL dq_real DQ_NAME(cost_gap)(const pass *p, dq_real convexity) {
    const dq_real flatness = 1 / convexity;
    dq_real twice = 0;
    for (int j = 0; j < p->n; j++) {
        dq_real z = p->now.z[j], slope = p->now.Pz[j] + p->g[j], reach = flatness * p->step[j];
        dq_real move = dq_clip(reach * slope, z - p->ub[j], z - p->lb[j]);
        twice += move * (2 * slope - move / reach);
    }
    return twice / 2;
}
