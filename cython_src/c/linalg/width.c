#include "width.h"

/* The rows, or the columns: those of the search's current level are queue[first] to queue[end - 1]. */
typedef struct {
    const dq_matrix *links;
    int *seen, *queue;
    int first, end;
} side;

/* Leaves out the hubs, which would join everything in one level but cost a factorisation only a
 * row each. The limit is that of minimum degree orderings. Returns how many there are. */
static int hide_hubs(side *s) {
    const dq_real limit = 10 * dq_sqrt((dq_real)s->links->rows + (dq_real)s->links->cols);
    int hubs = 0;
    for (int i = 0; i < s->links->rows; i++) hubs += s->seen[i] = dq_row_of(s->links, i).count > limit;
    return hubs;
}

/* Makes the unseen neighbours of one side's level the next level of the other. Returns its size. */
static int spread(const side *from, side *to) {
    to->first = to->end;
    for (int at = from->first; at < from->end; at++) {
        dq_row row = dq_row_of(from->links, from->queue[at]);
        for (int k = 0; k < row.count; k++)
            if (!to->seen[row.columns[k]]) to->seen[to->queue[to->end++] = row.columns[k]] = 1;
    }
    return to->end - to->first;
}

int dq_graph_width(const dq_matrix *A, const dq_matrix *transpose, int *work) {
    side rows = {A, work, work + A->rows, 0, 0};
    side columns = {transpose, rows.queue + A->rows, rows.queue + A->rows + A->cols, 0, 0};
    int hubs = hide_hubs(&rows) + hide_hubs(&columns), widest = 0;
    for (int root = 0; root < A->rows; root++) {
        if (rows.seen[root]) continue;
        rows.first = rows.end;
        rows.seen[rows.queue[rows.end++] = root] = 1;
        for (int level = 1; level > 0; level = spread(&columns, &rows)) {
            int beside = spread(&rows, &columns), cut = beside < level ? beside : level;
            if (cut > widest) widest = cut;
        }
    }
    return widest + hubs;
}
