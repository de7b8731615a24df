/* Serves an exported controller through standard input and output, here or on a Cortex-M4.
 * Requests and replies are arrays of its own numbers, with the fields below. */
#include "duquad.h"

enum { FRESH, X, U_PREV = X + DUQUAD_NX, DISTURBANCE = U_PREV + DUQUAD_NU };
enum { REFERENCE = DISTURBANCE + DUQUAD_PREVIEW * DUQUAD_ND, REQUEST = REFERENCE + DUQUAD_PREVIEW * DUQUAD_NY };
enum { STATUS, ITERATIONS, OPERATIONS, STACK, U, REPLY = U + DUQUAD_NU };

static duquad_solver solver;
static duquad_real request[REQUEST], reply[REPLY];
static long operations;

static void serve(void) {
    static int started;
    if (request[FRESH] != 0 || !started++) {
        duquad_init(&solver);
        for (int i = 0; i < DUQUAD_NU; i++) solver.u_prev[i] = request[U_PREV + i];
    }
    operations = 0;
    reply[STATUS] = (duquad_real)duquad_control(&solver, request + X, request + REFERENCE, request + DISTURBANCE, reply + U);
    reply[ITERATIONS] = (duquad_real)solver.iterations, reply[OPERATIONS] = (duquad_real)operations;
}

#ifdef __ARM_ARCH_7EM__
#include "export_qemu.h"

/* This processor does doubles in software, so the linker's --wrap can count every operation. */
#define COUNTED(name) \
    __attribute__((pcs("aapcs"))) double __real_##name(double, double); \
    __attribute__((pcs("aapcs"))) double __wrap_##name(double a, double b) { return operations++, __real_##name(a, b); }
COUNTED(__aeabi_dadd) COUNTED(__aeabi_dsub) COUNTED(__aeabi_dmul) COUNTED(__aeabi_ddiv)

static int receive(void) {
    for (int have = 0, more; have < (int)sizeof request; have += more)
        if ((more = linux_call(LINUX_READ, 0, (char *)request + have, (int)sizeof request - have)) <= 0) return 0;
    return 1;
}

void start(void) {
    while (receive()) {
        volatile int *top = paint_stack();
        serve();
        reply[STACK] = (duquad_real)stack_bytes_used(top);
        linux_call(LINUX_WRITE, 1, reply, sizeof reply);
    }
    linux_call(LINUX_EXIT, 0, 0, 0);
}
#else
#include <stdio.h>

int main(void) {
    while (fread(request, sizeof request, 1, stdin)) {
        serve();
        fwrite(reply, sizeof reply, 1, stdout);
        if (request[FRESH] == 0) fflush(stdout); /* a closed loop waits for it */
    }
    return 0;
}
#endif
