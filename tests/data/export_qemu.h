/* For Cortex-M4 programs under qemu-arm, which stands in for the board and serves Linux's calls. */
enum { LINUX_EXIT = 1, LINUX_READ = 3, LINUX_WRITE = 4 };

static int linux_call(int number, int a, const void *b, int c) {
    register int r0 __asm__("r0") = a, r2 __asm__("r2") = c, r7 __asm__("r7") = number;
    register const void *r1 __asm__("r1") = b;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r7) : "memory");
    return r0;
}

/* The stack below the caller is painted, and what is later found repainted has been used. */
enum { PAINTED = 2048, PAINT = 0x5a5a5a5a };

static inline __attribute__((always_inline)) volatile int *paint_stack(void) {
    volatile int *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int i = 1; i <= PAINTED; i++) top[-i] = PAINT;
    return top;
}

static inline __attribute__((always_inline)) int stack_bytes_used(volatile int *top) {
    int unused = 0;
    while (top[unused - PAINTED] == PAINT) unused++;
    return 4 * (PAINTED - unused);
}
