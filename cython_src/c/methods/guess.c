#include "guess.h"

#include <string.h>

/* Rows in one band, which the second product then finds in the cache. */
enum { BAND = 128 };

static void swap(float **a, float **b) {
    float *kept = *a;
    *a = *b, *b = kept;
}

#define DQ_SIMD_BODY "guess_body.h"
#include "simd_variants.h"

void dq_guess_start(dq_guess *guess) {
    memset(guess->mu, 0, guess->rows * sizeof(float));
    memset(guess->y, 0, guess->rows * sizeof(float));
    memset(guess->v, 0, guess->cols * sizeof(float));
    memset(guess->v_at_y, 0, guess->cols * sizeof(float));
    guess->step = 0.25f; /* 1 would suit orthogonal rows; the steps adapt it */
    guess->theta = 1;
}

void dq_guess_step(dq_simd level, dq_guess *guess) { DQ_VARIANT(guess_step, level)(guess); }
