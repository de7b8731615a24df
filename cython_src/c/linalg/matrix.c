#include "matrix.h"

void dq_multiply(const dq_kernels *kernels, const dq_matrix *A, const dq_real *x, dq_real *y) {
    if (!A->starts) {
        kernels->multiply(A->rows, A->cols, A->values, A->stride, x, y);
        return;
    }
    for (int i = 0; i < A->rows; i++) {
        dq_real sum = 0;
        for (int k = A->starts[i]; k < A->starts[i + 1]; k++) sum += A->values[k] * x[A->columns[k]];
        y[i] = sum;
    }
}

void dq_add_transposed(const dq_kernels *kernels, const dq_matrix *A, dq_real a, const dq_real *x,
                       dq_real *y) {
    for (int i = 0; i < A->rows; i++) {
        if (x[i] == 0) continue;
        if (A->starts) {
            dq_real factor = a * x[i];
            for (int k = A->starts[i]; k < A->starts[i + 1]; k++) y[A->columns[k]] += factor * A->values[k];
            continue;
        }
        int first = i;
        while (i + 1 < A->rows && x[i + 1] != 0) i++;
        const dq_real *rows = A->values + first * A->stride;
        if (i == first) kernels->axpy(A->cols, a * x[i], rows, y);
        else kernels->add_transposed(i + 1 - first, A->cols, rows, A->stride, a, x + first, y);
    }
}
