/* A cheap guess at how much a factorisation with a sparse A would fill in. */
#ifndef DQ_WIDTH_H
#define DQ_WIDTH_H

#include "matrix.h"

/* The size of a set of rows or columns that cuts A's graph in two, whose block a factorisation
 * would make dense: a few for a band, the side of a grid, a good share of all for a random graph.
 * It is the widest level of a breadth-first search. `work` holds 2 (rows + cols) ints. */
int dq_graph_width(const dq_matrix *A, const dq_matrix *transpose, int *work);

#endif
