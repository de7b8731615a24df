/* Goldfarb and Idnani's dual active-set method (1983), for the projection of a point on a polyhedron:
 *
 *     minimise |u - u0|^2 / 2   subject to   lo <= rows u <= hi.
 *
 * A QP takes this form in the variables z = J u, where J'HJ = I: then u0 = -J'c, and `rows` is A J
 * above J. Throughout, u is the projection of u0 on the working set's equations, u = u0 - N'mu, with
 * multipliers of the right signs. Any working set will do to start from.
 *
 * The path is fixed by these rules, each affine in u0, lo and hi once the working set is given:
 *
 *   Settle  Project. While some side * mu is negative, drop the member with the least and project again.
 *   Pick    Of the free constraints with violation * max(weight, 1) > ignored, take the one with the
 *           largest violation * weight. If there is none, u is the answer.
 *   Enter   Raise its multiplier until it holds, and admit it. If a member's multiplier reaches zero
 *           strictly sooner, drop the member that does so first, and go on raising.
 *
 * A tie goes to the lowest index: of the constraint in Pick, of the place in the working set otherwise.
 * A step is one projection, admission, drop in Enter, or constraint set aside. */
#ifndef DQ_ACTIVE_SET_H
#define DQ_ACTIVE_SET_H

#include "working_set.h"

/* Shares below this part of the largest are rounding, and block nothing when u cannot move. */
#define DQ_NOISE_DOUBLE 1e-11
#define DQ_NOISE_FLOAT 1e-5f

typedef enum {
    DQ_GOING,        /* u and the multipliers are fit for dq_active_set_run */
    DQ_OPTIMAL,      /* u is the answer, and `values` is rows u */
    DQ_CONTRADICTED, /* the constraint on trial cannot hold with the members: see dq_contradiction */
    DQ_CROWDED,      /* see `crowd` */
    DQ_STOPPED       /* by `max_steps` or the `stepped` hook */
} dq_outcome;

/* A constraint set aside follows from the working set, up to rounding. */
enum { DQ_FREE, DQ_HELD, DQ_ASIDE };

/* For a caller that makes `rows`, `scales` and `weights` only as they are needed, and watches. */
typedef struct {
    void (*evaluate)(void *context);        /* write `values` */
    void (*make_row)(void *context, int k); /* write row k and its scale */
    void (*weigh)(void *context, int k);    /* write weight k, which is still infinite */
    int (*stepped)(void *context);          /* told of each step; returns nonzero to stop */
} dq_active_set_hooks;

typedef struct {
    /* The caller fills these; those that it leaves out must be zero. */
    int count;              /* the constraints */
    const dq_real *rows;    /* count by DQ_PADDED(n), padded with zeros */
    const dq_real *scales;  /* 1 / the length of each row; 0 for a row of zeros */
    const dq_real *weights; /* positive: they make the violations comparable */
    const dq_real *lo, *hi; /* lo <= hi; an absent limit is infinite */
    dq_real ignored;        /* a smaller violation is left alone */
    long max_steps;
    int patience, crowd;    /* if crowd > 0: pause when so many are violated after `patience` entries */
    const dq_active_set_hooks *hooks; /* or NULL */
    void *context;

    /* dq_active_set_attach points these into the caller's memory. The caller then writes u0. */
    dq_real *u0, *u, *values;
    char *state;
    dq_working_set held;

    long steps, entries; /* since dq_active_set_start or dq_active_set_resume */
    int violated;        /* after DQ_CROWDED: how many constraints are, by more than `ignored` */
    int direction;       /* 1 if the constraint on trial is above its upper limit, -1 if below its lower */
    int any_aside;
} dq_active_set;

#define DQ_ACTIVE_SET_REALS(n, count) (DQ_WORKING_SET_REALS(n) + 2 * DQ_PADDED(n) + DQ_PADDED(count))

/* Memory for n variables: DQ_ACTIVE_SET_REALS(n, count) reals, n + 1 members and `count` states.
 * Nothing in it is written, so with `held.size` and `any_aside` it carries a warm start. */
void dq_active_set_attach(dq_active_set *loop, const dq_kernels *kernels, int n, dq_real *reals,
                          dq_member *members, char *state);

/* Begin cold: hold each equality in turn that is independent of those before, and settle. */
dq_outcome dq_active_set_start(dq_active_set *loop);

/* Begin warm: keep the working set and its factor, with the limits as they now are, and settle. */
dq_outcome dq_active_set_resume(dq_active_set *loop);

/* Pick and enter, until the outcome is no longer DQ_GOING. */
dq_outcome dq_active_set_run(dq_active_set *loop);

/* Move u back onto the members' equations, from which rounding lets it drift. Returns the largest
 * distance by which it had missed one. `values` is left as it was. */
dq_real dq_active_set_polish(dq_active_set *loop);

/* The `count` multipliers y, with u - u0 + rows'y = 0. */
void dq_active_set_multipliers(const dq_active_set *loop, dq_real *y);

/* After DQ_CONTRADICTED: `count` multipliers with rows'y = 0 that prove the polyhedron empty. */
void dq_contradiction(const dq_active_set *loop, dq_real *y);

/* After DQ_CONTRADICTED, if that proof is only rounding: go on without the constraint on trial. */
dq_outcome dq_set_aside(dq_active_set *loop);

/* Constraint k at its upper (side 1) or lower (side -1) limit, put on trial. */
void dq_try(dq_active_set *loop, int k, int side);

/* Mark the members as held and all else as free, for a caller that has made a working set itself. */
void dq_mark_members(dq_active_set *loop);

#endif
