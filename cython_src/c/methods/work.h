/* Work arrays for the loops, cut from one block that the caller provides. */
#ifndef DQ_WORK_H
#define DQ_WORK_H

#include <string.h>

#include "real.h"

/* The next `count` numbers of the block. */
static inline dq_real *dq_take(dq_real **block, int count) { return (*block += count) - count; }

static inline void dq_copy(int count, const dq_real *from, dq_real *to) {
    memcpy(to, from, (size_t)count * sizeof(dq_real));
}

static inline void dq_zero(int count, dq_real *x) { memset(x, 0, (size_t)count * sizeof(dq_real)); }

#endif
