#include "working_set.h"

#include "work.h"

/* A rest whose square is below DEPENDENT times the terms that cancelled to leave it is rounding.
 * On nearly parallel rows, larger values made the method cycle and smaller gained nothing. */
#ifdef DQ_SINGLE
#define SPLIT_AGAIN DQ_SPLIT_AGAIN_FLOAT
#define DEPENDENT 1e-11f
#else
#define SPLIT_AGAIN DQ_SPLIT_AGAIN_DOUBLE
#define DEPENDENT 1e-22
#endif

/* Rows of S in one product, which the update that follows then finds in the cache. */
enum { BAND = 32 };

static dq_real *normal_of(const dq_working_set *set, int i) { return set->N + (size_t)i * (size_t)set->stride; }
static dq_real *factor_row(const dq_working_set *set, int i) { return set->S + (size_t)i * (size_t)set->stride; }

void dq_working_set_attach(dq_working_set *set, const dq_kernels *kernels, int n, dq_member *members,
                           dq_real *block) {
    const int stride = DQ_PADDED(n);
    set->kernels = kernels, set->n = n, set->stride = stride, set->members = members;
    set->mu = dq_take(&block, stride);
    set->share = dq_take(&block, stride), set->rest = dq_take(&block, stride);
    set->work = dq_take(&block, stride), set->product = dq_take(&block, stride);
    set->S = block;
    set->N = factor_row(set, n);
}

void dq_place(dq_working_set *set, dq_member member, const dq_real *row) {
    dq_real *normal = normal_of(set, set->size);
    set->members[set->size] = member;
    dq_zero(set->stride, normal);
    set->kernels->axpy(set->stride, member.scale, row, normal);
}

void dq_apply_inverse(dq_working_set *set) {
    const int size = set->size, width = DQ_PADDED(size);
    const size_t stride = (size_t)set->stride;
    dq_zero(width, set->work);
    set->kernels->add_transposed(size, width, set->S, stride, 1, set->product, set->work);
    set->kernels->multiply(size, width, set->S, stride, set->work, set->product);
}

/* product = (N N')^-1 product, and then x -= N'product */
static void remove_along_normals(dq_working_set *set, dq_real *x) {
    dq_apply_inverse(set);
    set->kernels->add_transposed(set->size, set->stride, set->N, (size_t)set->stride, -1, set->product, x);
}

dq_real dq_split(dq_working_set *set) {
    const dq_kernels *kernels = set->kernels;
    const int size = set->size;
    dq_real rest_squared = set->members[size].scale > 0 ? 1 : 0;
    dq_copy(set->stride, normal_of(set, size), set->rest);
    dq_zero(size, set->share);
    for (int pass = 0; pass < 2 && size > 0; pass++) {
        kernels->multiply(size, set->stride, set->N, (size_t)set->stride, set->rest, set->product);
        remove_along_normals(set, set->rest);
        for (int i = 0; i < size; i++) set->share[i] += set->product[i];
        rest_squared = kernels->dot(set->stride, set->rest, set->rest);
        if (rest_squared > SPLIT_AGAIN) return size < set->n ? rest_squared : 0;
    }
    const dq_real cancelled = 1 + kernels->dot(size, set->share, set->share);
    return size < set->n && rest_squared > DEPENDENT * cancelled ? rest_squared : 0;
}

void dq_admit(dq_working_set *set, dq_real rest_squared, dq_real mu) {
    /* S = [S, -share / |rest|; 0, 1 / |rest|] */
    const int last = set->size++;
    const dq_real inverse = 1 / dq_sqrt(rest_squared);
    for (int i = 0; i < last; i++) {
        if (last == DQ_PADDED(last)) dq_zero(DQ_PADDED(1), factor_row(set, i) + last);
        factor_row(set, i)[last] = -set->share[i] * inverse;
    }
    dq_zero(DQ_PADDED(last + 1), factor_row(set, last));
    factor_row(set, last)[last] = inverse;
    set->mu[last] = mu;
}

void dq_dismiss(dq_working_set *set, int i) {
    dq_shrink(set, i);
    if (i != set->size) dq_copy(set->stride, normal_of(set, set->size), normal_of(set, i));
}

dq_real dq_shrink(dq_working_set *set, int i) {
    const dq_kernels *kernels = set->kernels;
    const int width = DQ_PADDED(set->size), last = --set->size;

    /* A reflection along v, from the right, leaves row i of S with its last entry alone. */
    dq_real *v = set->work;
    dq_copy(width, factor_row(set, i), v);
    dq_real length = dq_sqrt(kernels->dot(width, v, v));
    if (v[last] < 0) length = -length;
    v[last] += length;
    const dq_real factor = -1 / (length * v[last]);

    if (i != last) {
        dq_copy(width, factor_row(set, last), factor_row(set, i));
        set->members[i] = set->members[last], set->mu[i] = set->mu[last];
    }
    for (int first = 0; first < last; first += BAND) {
        const int end = first + BAND < last ? first + BAND : last;
        kernels->multiply(end - first, width, factor_row(set, first), (size_t)set->stride, v, set->product + first);
        for (int k = first; k < end; k++) kernels->axpy(width, factor * set->product[k], v, factor_row(set, k));
        for (int k = first; k < end; k++) set->product[k] = factor_row(set, k)[last], factor_row(set, k)[last] = 0;
    }
    return -length;
}

void dq_move_onto(dq_working_set *set, dq_real *mu, dq_real *u) {
    if (set->size == 0) return;
    set->kernels->multiply(set->size, set->stride, set->N, (size_t)set->stride, u, set->product);
    for (int i = 0; i < set->size; i++) set->product[i] -= mu[i];
    remove_along_normals(set, u);
    dq_copy(set->size, set->product, mu);
}
