/* How a free-standing loop lets its caller stop it, for Ctrl-C or a time limit. */
#ifndef DQ_INTERRUPT_H
#define DQ_INTERRUPT_H

typedef struct {
    /* Told of the multiply-adds since the last call; returns nonzero to stop. May be NULL. */
    int (*stop)(void *context, double work);
    void *context;
} dq_poll;

static inline int dq_should_stop(const dq_poll *poll, double work) {
    return poll->stop && poll->stop(poll->context, work);
}

#endif
