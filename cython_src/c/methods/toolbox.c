#include "toolbox.h"

#include "work.h"

static const dq_kernels *kernels_of(const dq_toolbox *t) { return dq_kernels_for(t->inner.simd); }

static dq_real projected(const dq_toolbox *t, dq_real x) { return t->equalities ? x : dq_max(0, x); }

static void find_residual(const dq_toolbox *t, const dq_real *z, dq_real *residual) {
    const dq_qp *qp = t->qp;
    dq_multiply(kernels_of(t), &qp->A, z, residual);
    for (int i = 0; i < qp->m; i++) {
        dq_real Az = residual[i];
        residual[i] = isinf(qp->hi[i]) ? 0 : Az - qp->hi[i];
        residual[qp->m + i] = isinf(qp->lo[i]) || t->equalities ? 0 : qp->lo[i] - Az;
    }
}

/* Minimises the Lagrangian at these multipliers. Returns nonzero if the caller wants to stop. */
static int minimise(dq_toolbox *t, const dq_real *multipliers, dq_point point) {
    const dq_qp *qp = t->qp;
    /* g = c + A'(upper - lower - rho hi) */
    for (int i = 0; i < qp->m; i++)
        t->spare[i] = multipliers[i] - multipliers[qp->m + i] - (t->rho > 0 ? t->rho * qp->hi[i] : 0);
    dq_copy(qp->n, qp->c, t->g);
    dq_add_transposed(kernels_of(t), &qp->A, 1, t->spare, t->g);

    double start = t->clock();
    dq_inner_end end = dq_inner_solve(&t->inner, t->g, point);
    t->inner_seconds += t->clock() - start;
    t->exceeded += end == DQ_INNER_LIMIT;
    double work_on_rows = 2.0 * (double)dq_entries(&qp->A) + 16.0 * qp->m;
    return end == DQ_INNER_STOPPED || dq_should_stop(&t->inner.poll, work_on_rows);
}

/* f(z) + lambda'residual + rho/2 |residual|^2 at the inner solution for lambda */
static dq_real dual_value(const dq_toolbox *t, const dq_real *residual) {
    const dq_kernels *kernels = kernels_of(t);
    const dq_qp *qp = t->qp;
    const dq_real *z = t->at_lambda.z, *Hz = t->at_lambda.Pz;
    dq_real value = kernels->dot(qp->n, qp->c, z) + kernels->dot(2 * qp->m, t->lambda, residual);
    if (t->rho > 0) {
        dq_multiply(kernels, &qp->H, z, t->g);
        Hz = t->g;
        value += t->rho / 2 * kernels->dot(qp->m, residual, residual);
    }
    return value + kernels->dot(qp->n, z, Hz) / 2;
}

static dq_real violation(const dq_toolbox *t, const dq_real *residual) {
    for (int i = 0; i < 2 * t->qp->m; i++) t->spare[i] = projected(t, residual[i]);
    return dq_sqrt(kernels_of(t)->dot(2 * t->qp->m, t->spare, t->spare));
}

/* lambda = [y + step residual]+, then y = lambda plus momentum */
static void ascend(dq_toolbox *t) {
    dq_real momentum = 0;
    if (t->fast) {
        dq_real theta = (1 + dq_sqrt(1 + 4 * t->theta * t->theta)) / 2;
        momentum = (t->theta - 1) / theta;
        t->theta = theta;
    }
    for (int i = 0; i < 2 * t->qp->m; i++) {
        dq_real lambda = projected(t, t->y[i] + t->step * t->residual[i]);
        t->y[i] = lambda + momentum * (lambda - t->lambda[i]);
        t->lambda[i] = lambda;
    }
}

/* Each z weighs theta, which stays 1 without momentum. */
static void add_to_mean(dq_toolbox *t) {
    t->weight += t->theta;
    dq_real share = t->theta / t->weight;
    for (int j = 0; j < t->qp->n; j++) t->answer[j] += share * (t->at_y.z[j] - t->answer[j]);
}

static void lay_out(dq_toolbox *t, dq_real *work) {
    const int n = t->qp->n, sides = 2 * t->qp->m;
    t->at_y.z = dq_take(&work, n), t->at_y.Pz = dq_take(&work, n);
    t->at_lambda = t->at_y;
    if (t->fast) t->at_lambda.z = dq_take(&work, n), t->at_lambda.Pz = dq_take(&work, n);
    t->answer = t->average ? dq_take(&work, n) : t->at_lambda.z;
    t->g = dq_take(&work, n);
    t->lambda = dq_take(&work, sides), t->y = dq_take(&work, sides);
    t->residual = dq_take(&work, sides), t->spare = dq_take(&work, sides);
}

dq_toolbox_end dq_toolbox_start(dq_toolbox *t, const dq_real *z0, dq_real *work) {
    const int n = t->qp->n;
    lay_out(t, work);
    t->theta = t->weight = 1;
    t->exceeded = 0, t->inner_seconds = 0;

    dq_copy(n, z0, t->at_y.z);
    dq_inner_start(&t->inner, t->at_y);
    if (minimise(t, t->y, t->at_y)) return DQ_TOOLBOX_STOPPED;
    if (t->fast) dq_copy(n, t->at_y.z, t->at_lambda.z), dq_copy(n, t->at_y.Pz, t->at_lambda.Pz);
    if (t->average) dq_copy(n, t->at_y.z, t->answer);
    find_residual(t, t->at_y.z, t->residual);
    t->dual_value = dual_value(t, t->residual);
    return DQ_TOOLBOX_GOING;
}

dq_toolbox_end dq_toolbox_step(dq_toolbox *t, dq_real *ds, dq_real *pf) {
    ascend(t);
    if (minimise(t, t->y, t->at_y)) return DQ_TOOLBOX_STOPPED;
    if (t->fast && minimise(t, t->lambda, t->at_lambda)) return DQ_TOOLBOX_STOPPED;

    find_residual(t, t->at_y.z, t->residual);
    dq_real *residual = t->fast ? t->spare : t->residual, before = t->dual_value;
    if (t->fast) find_residual(t, t->at_lambda.z, residual);
    t->dual_value = dual_value(t, residual);
    *ds = dq_abs(t->dual_value - before);

    if (t->average) {
        add_to_mean(t);
        find_residual(t, t->answer, residual = t->spare);
    }
    *pf = violation(t, residual);
    return *ds <= t->eps_ds && *pf <= t->eps_pf ? DQ_TOOLBOX_CONVERGED : DQ_TOOLBOX_GOING;
}
