/* Runs an exported solver built for a Cortex-M4 under qemu-arm, which stands in for the board. It
 * prints the status, the bytes of stack used and z[0] in thousandths, as three 32-bit integers. */
#include "duquad.h"

extern duquad_solver state;

enum { PAINTED = 2048, PAINT = 0x5a5a5a5a, LINUX_EXIT = 1, LINUX_WRITE = 4 };

static void linux_call(int number, int a, const void *b, int c) {
    register int r0 __asm__("r0") = a, r2 __asm__("r2") = c, r7 __asm__("r7") = number;
    register const void *r1 __asm__("r1") = b;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r7) : "memory");
}

void start(void) {
    volatile int *top;
    int unused = 0, report[3];
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int i = 1; i <= PAINTED; i++) top[-i] = PAINT;
    duquad_init(&state);
    report[0] = (int)duquad_solve(&state);
    while (top[unused - PAINTED] == PAINT) unused++;
    report[1] = 4 * (PAINTED - unused), report[2] = (int)(1000 * state.z[0]);
    linux_call(LINUX_WRITE, 1, report, sizeof report);
    linux_call(LINUX_EXIT, 0, 0, 0);
}
