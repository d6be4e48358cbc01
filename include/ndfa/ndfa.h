/* libndfa: communities in weighted and signed networks. This header includes all the others.
 *
 * Conventions of the whole API:
 *  - A function that can fail takes a context first and returns a status. After a failure,
 *    ndfa_context_error() says why, and no result needs freeing.
 *  - A struct that the caller allocates starts with `size`, to be set to its sizeof. In options,
 *    zero means the default for every other field, and NULL means all defaults.
 *  - A struct that the library allocates is read-only, and may gain fields at its end.
 *  - Nodes are numbered from 0. Dense matrices are stored row by row.
 */
#ifndef NDFA_NDFA_H
#define NDFA_NDFA_H

#include <ndfa/cluster.h>
#include <ndfa/communities.h>
#include <ndfa/context.h>
#include <ndfa/cover.h>
#include <ndfa/graph.h>
#include <ndfa/io.h>
#include <ndfa/matrix.h>
#include <ndfa/model.h>
#include <ndfa/score.h>
#include <ndfa/spectral.h>
#include <ndfa/steering.h>

#endif
