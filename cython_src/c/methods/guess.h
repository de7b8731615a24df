/* Dual fast gradient steps that guess the active set of a projection:
 *
 *     minimise |v|^2 / 2   subject to   lo <= M v <= hi,   with rows of unit length.
 *
 * Only the signs of the multipliers are wanted, so single precision serves, at twice the speed. */
#ifndef DQ_GUESS_H
#define DQ_GUESS_H

#include "simd.h"

enum { DQ_GUESS_PADDING = 16 };

typedef struct {
    int rows, cols;   /* multiples of DQ_GUESS_PADDING; the padding of every array is zero */
    const float *M, *lo, *hi;
    float *mu, *y, *mu_next;  /* one for each row: multipliers, their extrapolation, and work */
    float *v, *v_at_y, *v_next; /* one for each column: -M'mu, -M'y, and work */
    float step, theta;
    int changes;      /* how many multipliers became or ceased to be zero in the last step */
} dq_guess;

/* Start from zero multipliers. */
void dq_guess_start(dq_guess *guess);

void dq_guess_step(dq_simd level, dq_guess *guess);

#endif
