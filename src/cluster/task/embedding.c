#include "cluster/task/embedding.h"

#include "core/parallel.h"

void ndfa_embedding_free(ndfa_embedding *shown)
{
    owned_embedding *made = (owned_embedding *)shown;
    if (!made)
        return;
    ndfa_eigenpairs_free(made->solved.pairs);
    ndfa_free(made->rows);
    ndfa_free(made);
}

static ndfa_status gather(ndfa_context *context, const int32_t *sources, int32_t nodes,
                          int64_t width, double **rows)
{
    double *gathered = NEW(context, nodes * width, double);
    if (!gathered)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(threads_for(context, nodes *width))
    for (int64_t node = 0; node < nodes; node++)
        for (int64_t c = 0; c < width; c++)
            gathered[node * width + c] = sources[node] < 0 ? 0 : (*rows)[sources[node] * width + c];
    ndfa_free(*rows);
    *rows = gathered;
    return NDFA_OK;
}

ndfa_status ndfa_gather_rows(ndfa_context *context, const int32_t *sources, int32_t nodes,
                             bool with_vectors, ndfa_embedding *shown)
{
    owned_embedding *made = (owned_embedding *)shown;
    ndfa_eigenpairs *pairs = made->solved.pairs;
    /* A directed graph's vectors have two rows for each node. */
    const int32_t rows_per_node = shown->width / pairs->k;
    TRY(gather(context, sources, nodes, shown->width, &made->rows));
    shown->rows = made->rows;
    shown->nodes = nodes;
    if (!with_vectors)
        return NDFA_OK;
    pairs->nodes = rows_per_node * nodes;
    return gather(context, sources, nodes, shown->width, (double **)&pairs->vectors);
}

void ndfa_take_rows(ndfa_embedding *shown, const ndfa_embedding *other)
{
    owned_embedding *made = (owned_embedding *)shown;
    const int64_t width = shown->width;
    for (int64_t node = 0; node < shown->nodes; node++)
        for (int64_t c = 0; c < width; c++)
            made->rows[node * width + c] =
                c < other->width ? other->rows[node * other->width + c] : 0;
}

void ndfa_set_evidence(ndfa_embedding *shown, const ndfa_k_evidence *evidence)
{
    owned_embedding *made = (owned_embedding *)shown;
    if (evidence)
        made->solved.evidence = *evidence;
    shown->evidence = evidence ? &made->solved.evidence : NULL;
}
