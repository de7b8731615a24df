/* A matrix, dense or sparse, and its products. The loops need not know which it is. */
#ifndef DQ_MATRIX_H
#define DQ_MATRIX_H

#include "kernels.h"

typedef struct {
    int rows, cols;
    const dq_real *values;
    size_t stride;       /* dense: row i starts at values[i * stride] */
    const int *starts;   /* sparse: row i is entries starts[i] to starts[i + 1] - 1; NULL if dense */
    const int *columns;  /* sparse: the column of each entry, rising within a row */
} dq_matrix;

/* The stored entries of one row. */
typedef struct {
    int count;
    const dq_real *values;
    const int *columns; /* NULL if dense: entry k is then in column k */
} dq_row;

static inline dq_row dq_row_of(const dq_matrix *A, int i) {
    dq_row row = {A->cols, A->values + i * A->stride, NULL};
    if (A->starts) {
        row.count = A->starts[i + 1] - A->starts[i];
        row.values = A->values + A->starts[i];
        row.columns = A->columns + A->starts[i];
    }
    return row;
}

static inline int dq_column(dq_row row, int k) { return row.columns ? row.columns[k] : k; }

/* How many entries are stored, which is the work of one product. */
static inline size_t dq_entries(const dq_matrix *A) {
    return A->starts ? (size_t)A->starts[A->rows] : (size_t)A->rows * (size_t)A->cols;
}

/* y = A x */
void dq_multiply(const dq_kernels *kernels, const dq_matrix *A, const dq_real *x, dq_real *y);

/* y += a A'x, reading only the rows where x is not zero */
void dq_add_transposed(const dq_kernels *kernels, const dq_matrix *A, dq_real a, const dq_real *x,
                       dq_real *y);

#endif
