/* Runs an exported solver on a Cortex-M4. It prints the status, the bytes of stack used and z[0] in
 * thousandths, as three 32-bit integers. */
#include "duquad.h"
#include "export_qemu.h"

extern duquad_solver state;

void start(void) {
    int report[3];
    volatile int *top = paint_stack();
    duquad_init(&state);
    report[0] = (int)duquad_solve(&state);
    report[1] = stack_bytes_used(top), report[2] = (int)(1000 * state.z[0]);
    linux_call(LINUX_WRITE, 1, report, sizeof report);
    linux_call(LINUX_EXIT, 0, 0, 0);
}
