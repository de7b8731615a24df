/* The number type: double in the package; exported code may define DQ_SINGLE for float. */
#ifndef DQ_REAL_H
#define DQ_REAL_H

#include <float.h>
#include <math.h>
#include <stddef.h>

#ifdef DQ_SINGLE
typedef float dq_real;
#define DQ_EPSILON FLT_EPSILON
#define dq_abs fabsf
#define dq_sqrt sqrtf
#else
typedef double dq_real;
#define DQ_EPSILON DBL_EPSILON
#define dq_abs fabs
#define dq_sqrt sqrt
#endif

#define DQ_INFINITY ((dq_real)INFINITY)

/* Unlike fmin and fmax, these compile to one instruction. A NaN in `a` gives `b`. */
static inline dq_real dq_min(dq_real a, dq_real b) { return a < b ? a : b; }
static inline dq_real dq_max(dq_real a, dq_real b) { return a > b ? a : b; }
static inline dq_real dq_clip(dq_real x, dq_real lo, dq_real hi) { return dq_min(dq_max(x, lo), hi); }

#endif
