/* The constraints held at their limits, with a factor that is updated as they come and go.
 * The factor S is an inverse and need not be triangular, so every use of it is a plain product. */
#ifndef DQ_WORKING_SET_H
#define DQ_WORKING_SET_H

#include "kernels.h"

/* Below this squared length, the rest of a normal has lost digits worth a second pass of dq_split. */
#define DQ_SPLIT_AGAIN_DOUBLE 1e-4
#define DQ_SPLIT_AGAIN_FLOAT 0.25f

typedef struct {
    int constraint;
    int side;      /* 1 at its upper limit, -1 at its lower, 0 for an equality */
    dq_real scale; /* its unit normal is scale times its row */
    dq_real limit; /* normal'u = limit */
} dq_member;

typedef struct {
    const dq_kernels *kernels;
    int n, size;        /* the variables and the members; at most n can be independent */
    int stride;         /* DQ_PADDED(n), from row to row of N and S */
    dq_member *members; /* n + 1: one more may be on trial */
    dq_real *mu;        /* their multipliers */
    dq_real *N;         /* their unit normals, one in each row */
    dq_real *S;         /* S S' = (N N')^-1, with zeros up to column DQ_PADDED(size) */
    dq_real *share, *rest; /* the result of dq_split */
    dq_real *work, *product;
} dq_working_set;

#define DQ_WORKING_SET_REALS(n) ((2 * (size_t)(n) + 6) * DQ_PADDED(n))

/* Point the arrays into `block`, which holds DQ_WORKING_SET_REALS(n) numbers. `size` is kept. */
void dq_working_set_attach(dq_working_set *set, const dq_kernels *kernels, int n, dq_member *members,
                           dq_real *block);

/* Put a constraint on trial after the last member. Its row is padded with zeros to `stride`. */
void dq_place(dq_working_set *set, dq_member member, const dq_real *row);

/* Split the normal on trial as N'share + rest, with N rest = 0.
 * Returns the rest's squared length, or 0 if the normal depends on the members'. */
dq_real dq_split(dq_working_set *set);

/* product = S S' product. It leaves S' times the given product in `work`. */
void dq_apply_inverse(dq_working_set *set);

/* Make a member of the constraint on trial, which has just been split. */
void dq_admit(dq_working_set *set, dq_real rest_squared, dq_real mu);

/* Drop member i. The last takes its place, and a constraint on trial must be placed again. */
void dq_dismiss(dq_working_set *set, int i);

/* The same for a set that has no N, where S S' is the inverse of some other matrix.
 * S S' loses a term q q': member i's entry of q is returned, and the others' are left in `product`. */
dq_real dq_shrink(dq_working_set *set, int i);

/* u -= N'mu, with the mu that puts N u at the numbers that `mu` holds on entry. */
void dq_move_onto(dq_working_set *set, dq_real *mu, dq_real *u);

#endif
