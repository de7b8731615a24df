/* A copy of a sparse matrix for many products: rows of like length, interleaved four at a time and
 * padded with zeros. Short uneven rows make the processor mispredict the end of each and wait on a
 * single sum; in slices they multiply about twice as fast. */
#ifndef DQ_SLICED_H
#define DQ_SLICED_H

#include "matrix.h"

enum { DQ_SLICE = 4 };

typedef struct {
    int slices;
    int *rows;      /* those of each slice; the last slice repeats a row to fill up */
    size_t *starts; /* where each slice begins in `values` and `columns`, and where the last ends */
    dq_real *values;
    int *columns;
} dq_sliced;

/* Fills `rows` and `starts`, given `slices`, A's rows over DQ_SLICE rounded up. */
void dq_plan_slices(const dq_matrix *A, dq_sliced *sliced);

/* Fills `values` and `columns`, which hold starts[slices] entries. */
void dq_fill_slices(const dq_matrix *A, dq_sliced *sliced);

/* y = A x, in the rows of slices `first` to `end` - 1. */
void dq_multiply_slices(const dq_sliced *A, int first, int end, const dq_real *x, dq_real *y);

#endif
