/* The dense steps of a factorisation K = V' D^-1 V, where V is upper triangular with diagonal D.
 *
 * A panel is `width` consecutive rows of V, from their first diagonal entry on: `length` columns,
 * row-major. Entries up to seven places left of the diagonal are scratch space. */
#ifndef DQ_PANEL_H
#define DQ_PANEL_H

#include "simd.h"

typedef struct {
    int width, length;
    dq_real *values;
    size_t stride;
    dq_real *inverse; /* of each row's pivot */
} dq_panel;

enum { DQ_STRIP = 24 }; /* columns that the widest kernel takes at once */

/* C -= A' W B, where A and B have `depth` rows and W is diagonal. */
typedef struct {
    int rows, cols, depth;
    const dq_real *A, *B, *weights;
    dq_real *C;
    size_t A_stride, B_stride, C_stride;
    size_t weight_stride; /* 0 if one weight serves all rows */
    size_t strip_gap;     /* numbers that A and B skip after each DQ_STRIP columns, if they are packed */
    int fresh;            /* C counts as zero, whatever it holds */
    int upper;            /* only C's upper triangle is wanted */
} dq_cross;

/* The pivots' signs are known in advance, so none is searched for. */
typedef struct {
    dq_real noise; /* a pivot below this share of its terms is mended, as one of the wrong sign is */
    int mended;    /* how many have been */
} dq_pivoting;

/* The pivot `diagonal + sum`, which should have the sign of `diagonal`. The magnitudes that went
 * into `sum` add up to `terms`. A pivot that rounding has swamped is moved to its proper side. */
static inline dq_real dq_pivot(dq_pivoting *rule, dq_real diagonal, dq_real sum, dq_real terms) {
    dq_real pivot = diagonal + sum, noise = rule->noise * terms;
    if (copysign(1, diagonal) * pivot > noise) return pivot;
    rule->mended++;
    return copysign(dq_abs(pivot) + dq_abs(diagonal) + noise, diagonal);
}

typedef struct {
    void (*subtract_cross)(const dq_cross *product);
    /* Turns rows of K, with all earlier panels subtracted and `diagonal` still to be added, into
     * rows of V. `terms` has an entry for each column, and grows by what this panel will subtract. */
    void (*factorise)(const dq_panel *panel, const dq_real *diagonal, dq_real *terms, dq_pivoting *rule);
    /* The panel's part in x = D V'^-1 x, and in x = V^-1 x. x has an entry for each column. */
    void (*forward)(const dq_panel *panel, dq_real *x);
    void (*backward)(const dq_panel *panel, dq_real *x);
} dq_panel_kernels;

const dq_panel_kernels *dq_panel_kernels_for(dq_simd level);

#endif
