/* Reads c and b from standard input, again and again. For each it prints whether the updates were
 * refused, the status, the iterations, the cost and z. */
#include <stdio.h>

#include "duquad.h"

static duquad_solver solver;

static int read_vector(int count, duquad_real *x) {
    for (int i = 0; i < count; i++) {
        double value;
        if (scanf("%lf", &value) != 1) return 0;
        x[i] = (duquad_real)value;
    }
    return 1;
}

int main(void) {
    duquad_real c[DUQUAD_N], b[DUQUAD_M];
    duquad_init(&solver);
    while (read_vector(DUQUAD_N, c) && read_vector(DUQUAD_M, b)) {
        int refused = duquad_update_cost(&solver, c) + duquad_update_rows(&solver, b, NULL, NULL);
        int status = (int)duquad_solve(&solver);
        printf("%d %d %ld %.17g", refused, status, solver.iterations, (double)solver.fopt);
        for (int j = 0; j < DUQUAD_N; j++) printf(" %.17g", (double)solver.z[j]);
        printf("\n");
        fflush(stdout);
    }
    return 0;
}
