#include "sliced.h"

enum {
    WINDOW = 1024, /* rows are sorted within this many, so that the writes to y stay in the cache */
    LONG_ROW = 255 /* longer ones are too few to be worth sorting among themselves */
};

static int length(const dq_matrix *A, int i) { return A->starts[i + 1] - A->starts[i]; }

static int length_class(const dq_matrix *A, int i) { return length(A, i) < LONG_ROW ? length(A, i) : LONG_ROW; }

static void sort_rows(const dq_matrix *A, int first, int end, int *rows) {
    int place[LONG_ROW + 2] = {first};
    for (int i = first; i < end; i++) place[length_class(A, i) + 1]++;
    for (int k = 0; k < LONG_ROW; k++) place[k + 1] += place[k];
    for (int i = first; i < end; i++) rows[place[length_class(A, i)]++] = i;
}

void dq_plan_slices(const dq_matrix *A, dq_sliced *sliced) {
    int *rows = sliced->rows;
    for (int first = 0; first < A->rows; first += WINDOW)
        sort_rows(A, first, A->rows - first < WINDOW ? A->rows : first + WINDOW, rows);
    for (int i = A->rows; i < DQ_SLICE * sliced->slices; i++) rows[i] = rows[i - 1];
    sliced->starts[0] = 0;
    for (int s = 0; s < sliced->slices; s++, rows += DQ_SLICE) {
        int longest = 0;
        for (int r = 0; r < DQ_SLICE; r++) longest = length(A, rows[r]) > longest ? length(A, rows[r]) : longest;
        sliced->starts[s + 1] = sliced->starts[s] + DQ_SLICE * (size_t)longest;
    }
}

void dq_fill_slices(const dq_matrix *A, dq_sliced *sliced) {
    for (int i = 0; i < DQ_SLICE * sliced->slices; i++) {
        const dq_row row = dq_row_of(A, sliced->rows[i]);
        const size_t end = sliced->starts[i / DQ_SLICE + 1];
        size_t at = sliced->starts[i / DQ_SLICE] + i % DQ_SLICE;
        for (int k = 0; k < row.count; k++, at += DQ_SLICE)
            sliced->values[at] = row.values[k], sliced->columns[at] = row.columns[k];
        for (; at < end; at += DQ_SLICE) sliced->values[at] = 0, sliced->columns[at] = 0;
    }
}

void dq_multiply_slices(const dq_sliced *sliced, int first, int end, const dq_real *x, dq_real *y) {
    const dq_sliced A = *sliced;
    for (int s = first; s < end; s++) {
        const int *rows = A.rows + DQ_SLICE * (size_t)s;
        dq_real sums[DQ_SLICE] = {0};
        for (size_t at = A.starts[s]; at < A.starts[s + 1]; at += DQ_SLICE)
            for (int r = 0; r < DQ_SLICE; r++) sums[r] += A.values[at + r] * x[A.columns[at + r]];
        for (int r = 0; r < DQ_SLICE; r++) y[rows[r]] = sums[r];
    }
}
