#include "idfom.h"

#include "work.h"

static dq_real projected(const dq_idfom *s, int i, dq_real x) { return i < s->equalities ? x : dq_max(0, x); }

/* With L_d zero, the multipliers have no effect on u. */
static dq_real step_size(const dq_idfom *s) { return s->L_d > 0 ? 1 / (2 * s->L_d) : 0; }

/* x = [from + g / 2L_d]+ */
static void ascend(dq_idfom *s, const dq_real *from) {
    const dq_real step = step_size(s);
    for (int i = 0; i < s->p; i++) s->x[i] = projected(s, i, from[i] + step * s->g[i]);
}

/* y = (1 - theta) x + theta [y^0 + the sum over j <= k of (j + 1)/2 g^j / 2L_d]+ */
static void extrapolate(dq_idfom *s) {
    const dq_real k = (dq_real)s->k, theta = 2 / (k + 3), weight = (k + 1) / 2 * step_size(s);
    for (int i = 0; i < s->p; i++) {
        s->sum[i] += weight * s->g[i];
        s->y[i] = s->x[i] + theta * (projected(s, i, s->sum[i]) - s->x[i]);
    }
}

/* Term k weighs k + 1 in IDFGM, and 1 in IDGM. */
static void add_to_mean(const dq_idfom *s, int count, const dq_real *term, dq_real *mean) {
    const dq_real k = (dq_real)s->k, share = s->fast ? 2 / (k + 2) : 1 / (k + 1);
    if (s->k == 0) dq_copy(count, term, mean); /* so that no rounding of the start stays in it */
    for (int i = 0; i < count; i++) mean[i] += share * (term[i] - mean[i]);
}

void dq_idfom_start(dq_idfom *s, const dq_real *u0, const dq_real *y0, dq_real *work) {
    const int n = s->n, p = s->p;
    s->u.z = dq_take(&work, n), s->u.Pz = dq_take(&work, n);
    s->answer.z = dq_take(&work, n), s->answer.Pz = dq_take(&work, n);
    s->x = dq_take(&work, p), s->y = dq_take(&work, p), s->g = dq_take(&work, p);
    s->sum = dq_take(&work, p), s->mean = dq_take(&work, p);
    s->multipliers = s->average ? s->mean : s->x;
    s->k = 0;
    for (int j = 0; j < n; j++) s->u.z[j] = s->answer.z[j] = u0[j], s->u.Pz[j] = 0;
    for (int i = 0; i < p; i++) s->x[i] = s->y[i] = s->sum[i] = s->mean[i] = y0 ? projected(s, i, y0[i]) : 0;
}

int dq_idfom_advance(dq_idfom *s, long long steps) {
    for (; steps > 0; steps--, s->k++) {
        if (s->minimise(s->context, s->y, s->u, s->g)) return 1;
        ascend(s, s->y);
        if (s->average) add_to_mean(s, s->n, s->u.z, s->answer.z);
        if (s->average || !s->fast) add_to_mean(s, s->p, s->average ? s->y : s->x, s->mean);
        if (s->fast) extrapolate(s);
        else dq_copy(s->p, s->x, s->y);
    }
    return 0;
}

int dq_idfom_finish(dq_idfom *s) {
    if (s->average) return 0;
    dq_copy(s->n, s->u.z, s->answer.z);
    dq_copy(s->n, s->u.Pz, s->answer.Pz);
    if (!s->fast) { /* IDGM's rate holds for one more step from the mean of its multipliers */
        if (s->minimise(s->context, s->mean, s->answer, s->g)) return 1;
        ascend(s, s->mean);
    }
    return s->minimise(s->context, s->x, s->answer, s->g);
}
