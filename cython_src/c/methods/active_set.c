#include "active_set.h"

#include "work.h"

/* SUM_ROUNDING is what rounding can leave of a sum, as a part of its terms. Single precision has
 * no digits to spare for a margin. */
#ifdef DQ_SINGLE
#define NOISE DQ_NOISE_FLOAT
#define SUM_ROUNDING (4 * DQ_EPSILON)
#else
#define NOISE DQ_NOISE_DOUBLE
#define SUM_ROUNDING (100 * DQ_EPSILON)
#endif

void dq_active_set_attach(dq_active_set *loop, const dq_kernels *kernels, int n, dq_real *reals,
                          dq_member *members, char *state) {
    loop->u0 = dq_take(&reals, DQ_PADDED(n));
    loop->u = dq_take(&reals, DQ_PADDED(n));
    loop->values = dq_take(&reals, DQ_PADDED(loop->count));
    loop->state = state;
    dq_working_set_attach(&loop->held, kernels, n, members, reals);
}

/* The working set */

static dq_member member_at(const dq_active_set *loop, int k, int side) {
    const dq_real lo = loop->lo[k], hi = loop->hi[k], scale = loop->scales[k];
    const dq_member member = {
        .constraint = k, .side = lo == hi ? 0 : side, .scale = scale, .limit = scale * (side > 0 ? hi : lo),
    };
    return member;
}

void dq_try(dq_active_set *loop, int k, int side) {
    if (loop->hooks) loop->hooks->make_row(loop->context, k);
    loop->direction = side;
    dq_place(&loop->held, member_at(loop, k, side), loop->rows + (size_t)k * (size_t)loop->held.stride);
}

void dq_mark_members(dq_active_set *loop) {
    memset(loop->state, DQ_FREE, (size_t)loop->count);
    for (int i = 0; i < loop->held.size; i++) loop->state[loop->held.members[i].constraint] = DQ_HELD;
    loop->any_aside = 0;
}

/* Once the members or their limits change, what was set aside may matter again. */
static void reconsider(dq_active_set *loop) {
    if (loop->any_aside) dq_mark_members(loop);
}

static void drop(dq_active_set *loop, int i) {
    loop->state[loop->held.members[i].constraint] = DQ_FREE;
    dq_dismiss(&loop->held, i);
    reconsider(loop);
}

static dq_outcome count_step(dq_active_set *loop) {
    loop->steps++;
    return loop->hooks && loop->hooks->stepped(loop->context) ? DQ_STOPPED : DQ_GOING;
}

static int out_of_steps(const dq_active_set *loop) { return loop->steps >= loop->max_steps; }

/* Settle */

/* Move u onto the members' equations, and write the multipliers of that move. */
static void project(dq_active_set *loop, dq_real *mu) {
    for (int i = 0; i < loop->held.size; i++) mu[i] = loop->held.members[i].limit;
    dq_move_onto(&loop->held, mu, loop->u);
}

static int most_wrongly_signed(const dq_working_set *held) {
    int worst = -1;
    dq_real least = 0;
    for (int i = 0; i < held->size; i++) {
        const dq_real pressure = (dq_real)held->members[i].side * held->mu[i];
        if (pressure < least) worst = i, least = pressure;
    }
    return worst;
}

static dq_outcome settle(dq_active_set *loop) {
    for (;;) {
        dq_copy(loop->held.stride, loop->u0, loop->u);
        project(loop, loop->held.mu);
        if (count_step(loop) == DQ_STOPPED) return DQ_STOPPED;
        const int worst = most_wrongly_signed(&loop->held);
        if (worst < 0) return DQ_GOING;
        if (out_of_steps(loop)) return DQ_STOPPED;
        drop(loop, worst);
    }
}

/* Pick */

static int most_violated(dq_active_set *loop) {
    const dq_working_set *held = &loop->held;
    const dq_real *lo = loop->lo, *hi = loop->hi, *values = loop->values, *weights = loop->weights;
    const dq_real ignored = loop->ignored;
    int farthest = -1;
    dq_real largest = 0;
    if (loop->hooks) loop->hooks->evaluate(loop->context);
    else held->kernels->multiply(loop->count, held->stride, loop->rows, (size_t)held->stride, loop->u, loop->values);
    for (int k = 0; k < loop->count; k++) {
        const dq_real violation = dq_max(lo[k] - values[k], values[k] - hi[k]);
        if (!(violation * weights[k] > largest) || loop->state[k] != DQ_FREE) continue;
        if (loop->hooks && isinf(weights[k])) loop->hooks->weigh(loop->context, k);
        const dq_real distance = violation * weights[k];
        if (distance > largest && dq_max(distance, violation) > ignored) farthest = k, largest = distance;
    }
    return farthest;
}

static int is_crowded(dq_active_set *loop) {
    loop->violated = 0;
    for (int k = 0; k < loop->count; k++)
        loop->violated += dq_max(loop->lo[k] - loop->values[k], loop->values[k] - loop->hi[k]) > loop->ignored;
    return loop->violated >= loop->crowd;
}

/* Enter */

/* Whether the dependent constraint on trial would hold if the members held exactly. */
static int is_implied(const dq_active_set *loop) {
    const dq_working_set *held = &loop->held;
    const dq_member *trial = &held->members[held->size];
    dq_real value = 0, terms = dq_abs(trial->limit);
    for (int i = 0; i < held->size; i++) {
        const dq_real term = held->share[i] * held->members[i].limit;
        value += term, terms += dq_abs(term);
    }
    const dq_real ignored = loop->ignored * trial->scale / dq_max(loop->weights[trial->constraint], 1);
    return trial->scale > 0 && (dq_real)loop->direction * (value - trial->limit) <= ignored + SUM_ROUNDING * terms;
}

/* The member whose multiplier first reaches zero within `rise`, which is cut to there; or -1. */
static int first_to_block(const dq_active_set *loop, dq_real noise, dq_real *rise) {
    const dq_working_set *held = &loop->held;
    int blocking = -1;
    for (int i = 0; i < held->size; i++) {
        const dq_real side = (dq_real)held->members[i].side, pressure = side * held->mu[i];
        const dq_real rate = side * (dq_real)loop->direction * held->share[i];
        if (rate > noise && pressure < *rise * rate) blocking = i, *rise = dq_max(pressure / rate, 0);
    }
    return blocking;
}

static void mark_aside(dq_active_set *loop) {
    loop->state[loop->held.members[loop->held.size].constraint] = DQ_ASIDE;
    loop->any_aside = 1;
}

static dq_outcome enter(dq_active_set *loop, int k) {
    dq_working_set *held = &loop->held;
    const dq_kernels *kernels = held->kernels;
    const int side = loop->values[k] > loop->hi[k] ? 1 : -1;
    dq_try(loop, k, side);
    const dq_member trial = held->members[held->size];
    dq_real violation = (dq_real)side * (trial.scale * loop->values[k] - trial.limit), raised = 0;
    for (;;) {
        const dq_real rest_squared = dq_split(held);
        dq_real rise = DQ_INFINITY, noise = 0;
        if (rest_squared > 0) {
            rise = violation / rest_squared;
        } else if (raised == 0 && is_implied(loop)) {
            mark_aside(loop);
            return count_step(loop);
        } else { /* u cannot move; only the multipliers do */
            noise = NOISE * kernels->max_abs(held->size, held->share);
        }
        const int blocking = first_to_block(loop, noise, &rise);
        if (!(rise < DQ_INFINITY)) return DQ_CONTRADICTED;

        kernels->axpy(held->size, (dq_real)-side * rise, held->share, held->mu);
        kernels->axpy(held->stride, (dq_real)-side * rise, held->rest, loop->u);
        raised += rise, violation -= rise * rest_squared;
        if (blocking < 0) {
            dq_admit(held, rest_squared, (dq_real)side * raised);
            loop->state[k] = DQ_HELD;
            return count_step(loop);
        }
        drop(loop, blocking);
        if (count_step(loop) == DQ_STOPPED || out_of_steps(loop)) return DQ_STOPPED;
        dq_try(loop, k, side);
    }
}

/* The method */

dq_outcome dq_active_set_start(dq_active_set *loop) {
    loop->held.size = 0;
    for (int k = 0; k < loop->count; k++) {
        if (loop->lo[k] != loop->hi[k]) continue;
        dq_try(loop, k, 1);
        const dq_real rest_squared = dq_split(&loop->held);
        if (rest_squared > 0) dq_admit(&loop->held, rest_squared, 0);
    }
    dq_mark_members(loop);
    return dq_active_set_resume(loop);
}

dq_outcome dq_active_set_resume(dq_active_set *loop) {
    for (int i = loop->held.size - 1; i >= 0; i--) {
        dq_member *member = &loop->held.members[i];
        const int side = member->side ? member->side : loop->held.mu[i] > 0 ? 1 : -1;
        *member = member_at(loop, member->constraint, side);
        if (isinf(member->limit)) drop(loop, i);
    }
    reconsider(loop);
    loop->steps = loop->entries = 0;
    return settle(loop);
}

dq_outcome dq_active_set_run(dq_active_set *loop) {
    dq_outcome outcome = DQ_GOING;
    for (; outcome == DQ_GOING; loop->entries++) {
        const int k = most_violated(loop);
        if (k < 0) return DQ_OPTIMAL;
        if (out_of_steps(loop)) return DQ_STOPPED;
        if (loop->crowd > 0 && loop->entries == loop->patience && is_crowded(loop)) return DQ_CROWDED;
        outcome = enter(loop, k);
    }
    return outcome;
}

dq_outcome dq_set_aside(dq_active_set *loop) {
    mark_aside(loop);
    return settle(loop);
}

/* Its results */

dq_real dq_active_set_polish(dq_active_set *loop) {
    dq_working_set *held = &loop->held;
    dq_real missed = 0;
    for (int i = 0; i < held->size; i++) {
        const dq_real value = held->kernels->dot(held->n, held->N + (size_t)i * (size_t)held->stride, loop->u);
        missed = dq_max(dq_abs(value - held->members[i].limit), missed);
    }
    project(loop, held->share);
    held->kernels->axpy(held->size, 1, held->share, held->mu);
    return missed;
}

void dq_active_set_multipliers(const dq_active_set *loop, dq_real *y) {
    const dq_working_set *held = &loop->held;
    dq_zero(loop->count, y);
    for (int i = 0; i < held->size; i++) {
        const dq_member *member = &held->members[i];
        if ((dq_real)member->side * held->mu[i] >= 0) y[member->constraint] = held->mu[i] * member->scale;
    }
}

void dq_contradiction(const dq_active_set *loop, dq_real *y) {
    const dq_working_set *held = &loop->held;
    const dq_member *trial = &held->members[held->size];
    const dq_real direction = (dq_real)loop->direction;
    dq_zero(loop->count, y);
    y[trial->constraint] = trial->scale > 0 ? direction * trial->scale : direction;
    for (int i = 0; i < held->size; i++)
        y[held->members[i].constraint] = -direction * held->share[i] * held->members[i].scale;
}
