#include "gradient.h"

#include "work.h"

/* The curvature taken is this multiple of the last one met, but falls by at most DECAY / theta a
 * step, since the more momentum there is, the more a long step upsets. This halves the steps on
 * network problems and costs none on ill-conditioned ones; nearby values do as well. */
#define MARGIN ((dq_real)1.4)
#define DECAY ((dq_real)0.6)
/* Where the dual function is flat the curvature stops here. So that steps too long cannot keep
 * the method from converging, the floor rises to the safe value 1 over about 15000 steps. */
#define FIRST_FLOOR ((dq_real)1e-4)
#define FLOOR_GROWTH ((dq_real)1.0006)
/* An inner solve may leave this share of the last step's gain in the dual value, over theta^2
 * since momentum piles errors up. */
#define INNER_SHARE ((dq_real)1e-2)
/* An inner solve ends after this many times sqrt(cond H) steps, which shrink its gap by e^-8. */
#define INNER_LENGTH 8

typedef struct {
    dq_real residual;
    dq_real gain;  /* twice the rise of the dual value that the step promises */
    dq_real slope; /* of the dual function along lambda's move; negative once it overshoots */
} ascent;

#define DQ_SIMD_BODY "gradient_body.h"
#include "simd_variants.h"

/* Gershgorin's bound on A diag(step / convexity) A', taken with its diagonal scaled to 1 so that
 * the units of the rows do not matter. */
void dq_gradient_metric(const dq_matrix *A, dq_gradient_scaling *scaling, dq_real *room, dq_real *work) {
    dq_real *metric = room, *inverse = room + A->rows;
    scaling->metric = metric, scaling->inverse_metric = inverse;
    memset(work, 0, (size_t)A->cols * sizeof(dq_real));
    for (int i = 0; i < A->rows; i++) {
        dq_row row = dq_row_of(A, i);
        dq_real squares = 0;
        for (int k = 0; k < row.count; k++)
            squares += row.values[k] * row.values[k] * scaling->step[dq_column(row, k)];
        metric[i] = dq_sqrt(squares);
        dq_real weight = squares > 0 ? 1 / metric[i] : 0;
        for (int k = 0; k < row.count; k++) work[dq_column(row, k)] += weight * dq_abs(row.values[k]);
    }
    for (int j = 0; j < A->cols; j++) work[j] *= scaling->step[j] / scaling->convexity;
    for (int i = 0; i < A->rows; i++) {
        dq_row row = dq_row_of(A, i);
        dq_real sum = 0;
        for (int k = 0; k < row.count; k++) sum += dq_abs(row.values[k]) * work[dq_column(row, k)];
        metric[i] = metric[i] * sum > 0 ? metric[i] * sum : 1; /* any step suits a row of zeros */
        inverse[i] = 1 / metric[i];
    }
}

static void multiply(const dq_gradient *s, int transposed, const dq_real *x, dq_real *product) {
    const dq_kernels *kernels = dq_kernels_for(s->simd);
    if (s->products.multiply) {
        s->products.multiply(s->products.context, transposed, x, product);
    } else if (transposed) {
        memset(product, 0, (size_t)s->qp->n * sizeof(dq_real));
        dq_add_transposed(kernels, &s->qp->A, 1, x, product);
    } else {
        dq_multiply(kernels, &s->qp->A, x, product);
    }
}

/* Minimises the Lagrangian at the multipliers y, and leaves g = c + A'y. */
static void minimise(dq_gradient *s, dq_inner *inner, const dq_real *y, dq_point point) {
    multiply(s, 1, y, s->g);
    dq_kernels_for(s->simd)->axpy(s->qp->n, 1, s->qp->c, s->g);
    if (s->scaling.diagonal) (*DQ_VARIANT(clip, s->simd))(s, point.z);
    else dq_inner_solve(inner, s->g, point);
}

static void adapt_curvature(dq_gradient *s) {
    dq_real wanted = MARGIN * (*DQ_VARIANT(curvature_met, s->simd))(s);
    s->least_curvature = dq_min(FLOOR_GROWTH * s->least_curvature, 1);
    s->curvature = dq_clip(dq_max(wanted, (1 - DECAY / s->theta) * s->curvature), s->least_curvature, 1);
}

static dq_real next_momentum(dq_gradient *s, int restart) {
    dq_real theta = restart ? 1 : s->theta;
    s->theta = (1 + dq_sqrt(1 + 4 * theta * theta)) / 2;
    return (theta - 1) / s->theta;
}

int dq_gradient_step(dq_gradient *s) {
    dq_real *spare = s->Az_before;
    s->Az_before = s->Az, s->Az = spare;
    minimise(s, &s->inner, s->y, s->point);
    multiply(s, 0, s->point.z, s->Az);

    if (s->steps++) adapt_curvature(s);
    ascent step = (*DQ_VARIANT(ascend, s->simd))(s);
    (*DQ_VARIANT(extrapolate, s->simd))(s, next_momentum(s, step.slope < 0));

    s->inner.tolerance = INNER_SHARE * s->curvature * step.gain / (s->theta * s->theta);
    s->residual = step.residual;
    return s->residual <= s->due;
}

void dq_gradient_answer(dq_gradient *s, dq_real *z, dq_real *y, dq_real *w) {
    const dq_qp *qp = s->qp;
    dq_point point = {z, w};
    dq_inner inner = s->inner;
    inner.tolerance = 0;
    if (!s->scaling.diagonal) dq_copy(qp->n, s->point.z, z), dq_copy(qp->n, s->point.Pz, w);
    dq_copy(qp->m, s->lambda, y);
    minimise(s, &inner, y, point);
    for (int j = 0; j < qp->n; j++) {
        dq_real push = -s->g[j] - (s->scaling.diagonal ? z[j] / s->scaling.step[j] : point.Pz[j]);
        w[j] = (z[j] == qp->ub[j] ? dq_max(push, 0) : 0) + (z[j] == qp->lb[j] ? dq_min(push, 0) : 0);
    }
}

/* The error falls about as the residual does, but unevenly: so ask for a half at least, and for
 * a thousandth at most. */
void dq_gradient_missed(dq_gradient *s, dq_real factor) { s->due = s->residual / dq_clip(factor, 2, 1000); }

static dq_real largest_limit(const dq_qp *qp) {
    dq_real largest = 0;
    for (int i = 0; i < qp->m; i++) {
        if (!isinf(qp->lo[i])) largest = dq_max(dq_abs(qp->lo[i]), largest);
        if (!isinf(qp->hi[i])) largest = dq_max(dq_abs(qp->hi[i]), largest);
    }
    return largest;
}

static void start_inner(dq_gradient *s, const dq_real *z, dq_real *work) {
    const dq_qp *qp = s->qp;
    const dq_inner inner = {
        .simd = s->simd, .P = &qp->H, .lb = qp->lb, .ub = qp->ub, .step = s->scaling.step,
        .convexity = s->scaling.convexity, .first_alpha = 1, .test = DQ_COST_GAP,
        .max_steps = (int)(INNER_LENGTH / dq_sqrt(s->scaling.convexity)), .poll = s->poll, .work = work,
    };
    s->inner = inner;
    if (s->scaling.diagonal) return;
    dq_copy(qp->n, z, s->point.z);
    dq_inner_start(&s->inner, s->point);
}

void dq_gradient_start(dq_gradient *s, dq_tolerance tolerance, const dq_real *z, const dq_real *y, dq_real *work) {
    const int n = s->qp->n, m = s->qp->m;
    s->g = dq_take(&work, n), s->point.z = dq_take(&work, n), s->point.Pz = dq_take(&work, n);
    s->lambda = dq_take(&work, m);
    s->y = dq_take(&work, m), s->y_move = dq_take(&work, m);
    s->Az = dq_take(&work, m), s->Az_before = dq_take(&work, m);
    s->spare = s->lambda_move = dq_take(&work, m); /* with the inner solve's work, which follows */
    start_inner(s, z, work);

    dq_copy(m, y, s->lambda), dq_copy(m, y, s->y);
    s->steps = 0;
    s->theta = s->curvature = 1, s->least_curvature = FIRST_FLOOR;
    s->residual = DQ_INFINITY;
    s->due = dq_allowance(tolerance, largest_limit(s->qp));
}
