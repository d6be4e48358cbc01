/* Clustering, its stages, and the scores. Where a result's size is known, Python supplies the
 * array. */
#include "python/native.h"

#include <stdlib.h>

int as_options(PyObject *tuple, void *result)
{
    all_options *o = result;
    *o = (all_options){{sizeof o->cluster, .eigen = &o->eigen, .kmeans = &o->kmeans},
                       {.size = sizeof o->eigen},
                       {.size = sizeof o->kmeans}};
    int assign_all = 0;
    int levels = 0;
    int has_resolution = 0;
    long long effort = 0;
    int confidence = 0;
    const int parsed = PyArg_ParseTuple(tuple, "iii|idiippipdLp", &o->cluster.k, &o->cluster.method,
                                        &o->eigen.solver, &o->cluster.max_k, &o->eigen.tolerance,
                                        &o->eigen.max_iterations, &o->kmeans.starts, &assign_all,
                                        &levels, &o->cluster.objective, &has_resolution,
                                        &o->cluster.resolution, &effort, &confidence);
    o->cluster.assign_all = assign_all;
    o->cluster.levels = levels;
    o->cluster.has_resolution = has_resolution;
    o->cluster.effort = effort;
    o->cluster.confidence = confidence;
    return parsed;
}

/* Gives (k, rows, eigenvalues, products). */
static PyObject *describe_embedding(const ndfa_embedding *embedding)
{
    return Py_BuildValue(
        "iNNL", embedding->k,
        array_of(embedding->rows, (int64_t)embedding->nodes * embedding->width, sizeof(double)),
        array_of(embedding->eigenpairs->values, embedding->eigenpairs->k, sizeof(double)),
        (long long)embedding->eigenpairs->products);
}

/* Gives (the nodes' confidence, the communities' stability), or None. */
static PyObject *describe_confidence(const ndfa_clustering *found)
{
    const ndfa_confidence *confidence = found->confidence;
    return confidence
               ? Py_BuildValue("NN", array_of(confidence->nodes, found->nodes, sizeof(double)),
                               array_of(confidence->communities, found->k, sizeof(double)))
               : Py_NewRef(Py_None);
}

/* Gives (labels, the own level, ids or None), or None. */
static PyObject *describe_levels(const ndfa_clustering *found)
{
    const ndfa_levels *levels = found->levels;
    if (!levels)
        return Py_NewRef(Py_None);
    int64_t communities = 0;
    for (int32_t level = 0; level < levels->count; level++)
        communities += levels->ks[level];
    return Py_BuildValue(
        "NiN", array_of(levels->labels, (int64_t)levels->count * found->nodes, sizeof(int32_t)),
        levels->own, array_or_none(levels->ids, communities, sizeof(int32_t)));
}

static PyObject *describe_changes(const ndfa_changes *changes)
{
    return changes ? Py_BuildValue("iiiiii", changes->moved, changes->new_nodes, changes->born,
                                   changes->merged, changes->split, changes->vanished)
                   : Py_NewRef(Py_None);
}

/* What the estimator tells of a clustering, beyond the library's result. */
typedef struct {
    double modularity;
    double *margins;
    char *report;
} assessment;

/* The margins are those of the command's --details. The caller frees them and the report. */
static ndfa_status assess(ndfa_context *context, ndfa_graph *graph,
                          const ndfa_cluster_options *options, ndfa_clustering *found,
                          assessment *result)
{
    result->margins = malloc(((size_t)found->nodes + 1) * sizeof *result->margins);
    if (!result->margins)
        return NDFA_OUT_OF_MEMORY;
    ndfa_status status = found->engine == NDFA_ENGINE_SPECTRAL && found->embedding
                             ? ndfa_margins(context, found, result->margins)
                             : ndfa_link_margins(context, graph, found->labels, result->margins);
    if (status == NDFA_OK)
        status = ndfa_score_objective(context, graph, found->labels, NDFA_OBJECTIVE_MODULARITY, 1,
                                      &result->modularity);
    return status == NDFA_OK ? report_as_json(context, graph, options, found, &result->report)
                             : status;
}

/* Gives (modularity, resolution, margins, report), or None if there was no assessment. */
static PyObject *describe_assessment(const ndfa_clustering *found, const assessment *more)
{
    return more->report
               ? Py_BuildValue("ddNs", more->modularity, found->resolution,
                               array_of(more->margins, found->nodes, sizeof(double)), more->report)
               : Py_NewRef(Py_None);
}

/* Gives (labels, k, unplaced, stability, reason, embedding, levels, confidence, ids, changes,
 * notes, assessment), and takes over the notes. From the reason on, all but the notes may be
 * None. */
static PyObject *describe_clustering(const ndfa_clustering *found, PyObject *notes,
                                     const assessment *more)
{
    return Py_BuildValue("NiidzNNNNNNN", array_of(found->labels, found->nodes, sizeof(int32_t)),
                         found->k, found->unplaced, found->stability, found->reason,
                         found->embedding ? describe_embedding(found->embedding)
                                          : Py_NewRef(Py_None),
                         describe_levels(found), describe_confidence(found),
                         array_or_none(found->ids, found->k, sizeof(int32_t)),
                         describe_changes(found->changes), notes, describe_assessment(found, more));
}

/* A converter for "O&", from the fields of ndfa_steering in their order. */
static int as_steering(PyObject *tuple, void *result)
{
    ndfa_steering *s = result;
    *s = (ndfa_steering){.size = sizeof *s};
    return PyArg_ParseTuple(tuple, "O&O&O&iiiiO&iO&", as_pointer, &s->initial, as_pointer,
                            &s->fixed, as_pointer, &s->within, &s->min_size, &s->max_size,
                            &s->earlier_communities, &s->first_new_id, as_pointer,
                            &s->initial_levels, &s->initial_level_count, as_pointer,
                            &s->first_new_level_ids);
}

/* A converter for "O&", from (nodes, k, offsets, communities). */
static int as_cover(PyObject *tuple, void *result)
{
    ndfa_cover *cover = result;
    *cover = (ndfa_cover){0};
    return PyArg_ParseTuple(tuple, "iiO&O&", &cover->nodes, &cover->k, as_pointer, &cover->offsets,
                            as_pointer, &cover->communities);
}

static ndfa_status f1_of_labels(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                const int32_t *truth, double *f1)
{
    ndfa_cover *found = NULL;
    ndfa_cover *known = NULL;
    ndfa_status status = ndfa_cover_from_labels(context, nodes, labels, &found);
    if (status == NDFA_OK)
        status = ndfa_cover_from_labels(context, nodes, truth, &known);
    if (status == NDFA_OK)
        status = ndfa_compare_covers(context, found, known, f1);
    ndfa_cover_free(found);
    ndfa_cover_free(known);
    return status;
}

/* Every function here has the signature that Python asks for, and none needs its module. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

PyObject *cluster(PyObject *module, PyObject *arguments)
{
    ndfa_graph *graph;
    all_options options;
    ndfa_steering steering;
    int assesses;
    BEGIN("O&O&O&p", as_graph, &graph, as_options, &options, as_steering, &steering, &assesses);
    if (steering.initial || steering.fixed || steering.within || steering.min_size ||
        steering.max_size)
        options.cluster.steering = &steering;
    ndfa_clustering *found = NULL;
    PyObject *notes = NULL;
    PyObject *result = NULL;
    assessment more = {0};
    ndfa_status status = ndfa_cluster(call.context, graph, &options.cluster, &found);
    if (status == NDFA_OK && assesses)
        status = assess(call.context, graph, &options.cluster, found, &more);
    if (end_call(&call, status, &notes))
        result = describe_clustering(found, notes, &more);
    free(more.margins);
    free(more.report);
    ndfa_clustering_free(found);
    return result;
}

PyObject *embed(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    all_options options;
    BEGIN("O&O&", as_graph, &graph, as_options, &options);
    ndfa_embedding *embedding = NULL;
    PyObject *result = NULL;
    if (end_call(&call, ndfa_embed(call.context, graph, &options.cluster, &embedding), NULL))
        result = describe_embedding(embedding);
    ndfa_embedding_free(embedding);
    return result;
}

PyObject *spectrum(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    all_options options;
    int32_t count;
    double *values;
    BEGIN("O&O&iO&", as_graph, &graph, as_options, &options, &count, as_pointer, &values);
    return finish_call(&call, ndfa_spectrum(call.context, graph, &options.cluster, count, values));
}

PyObject *kmeans(PyObject *module, PyObject *arguments)
{
    const double *rows;
    int32_t shape[2];
    int32_t k;
    ndfa_kmeans_options options = {.size = sizeof options};
    int32_t *labels;
    BEGIN("O&(ii)iiO&", as_pointer, &rows, shape, shape + 1, &k, &options.starts, as_pointer,
          &labels);
    return finish_call(&call,
                       ndfa_kmeans(call.context, rows, shape[0], shape[1], k, &options, labels));
}

PyObject *normalize_rows(PyObject *module, PyObject *arguments)
{
    double *rows;
    int32_t shape[2];
    BEGIN("O&(ii)", as_pointer, &rows, shape, shape + 1);
    return finish_call(&call, ndfa_normalize_rows(call.context, rows, shape[0], shape[1], rows));
}

PyObject *score(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    const int32_t *labels;
    BEGIN("O&O&", as_graph, &graph, as_pointer, &labels);
    ndfa_scores s = {.size = sizeof s};
    if (!end_call(&call, ndfa_score(call.context, graph, labels, &s), NULL))
        return NULL;
    return Py_BuildValue("(dddd)d", s.general_modularity, s.modularity, s.embeddedness,
                         s.largest_share, s.barber_modularity);
}

PyObject *compare(PyObject *module, PyObject *arguments)
{
    int32_t nodes;
    const int32_t *labels;
    const int32_t *truth;
    BEGIN("iO&O&", &nodes, as_pointer, &labels, as_pointer, &truth);
    ndfa_agreement a = {.size = sizeof a};
    double f1 = 0;
    ndfa_status status = ndfa_compare(call.context, nodes, labels, truth, &a);
    if (status == NDFA_OK)
        status = f1_of_labels(call.context, nodes, labels, truth, &f1);
    if (!end_call(&call, status, NULL))
        return NULL;
    return Py_BuildValue("(LLddddd)d", (long long)a.compared, (long long)a.errors, a.error_rate,
                         a.worst_community_error, a.ari, a.nmi, a.ami, f1);
}

PyObject *score_objective(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    const int32_t *labels;
    ndfa_objective objective;
    int has_resolution;
    double resolution;
    BEGIN("O&O&ipd", as_graph, &graph, as_pointer, &labels, &objective, &has_resolution,
          &resolution);
    if (!has_resolution)
        resolution = ndfa_default_resolution(graph, objective);
    double value = 0;
    const ndfa_status status =
        ndfa_score_objective(call.context, graph, labels, objective, resolution, &value);
    return end_call(&call, status, NULL) ? PyFloat_FromDouble(value) : NULL;
}

/* Gives (offsets, communities, shares). */
PyObject *overlap(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    const int32_t *labels;
    BEGIN("O&O&", as_graph, &graph, as_pointer, &labels);
    ndfa_cover *cover = NULL;
    PyObject *result = NULL;
    if (end_call(&call, ndfa_overlap(call.context, graph, labels, &cover), NULL)) {
        const int64_t count = cover->offsets[cover->nodes];
        result = Py_BuildValue("NNN",
                               array_of(cover->offsets, (int64_t)cover->nodes + 1, sizeof(int64_t)),
                               array_of(cover->communities, count, sizeof(int32_t)),
                               array_of(cover->shares, count, sizeof(double)));
    }
    ndfa_cover_free(cover);
    return result;
}

PyObject *compare_covers(PyObject *module, PyObject *arguments)
{
    ndfa_cover found;
    ndfa_cover truth;
    BEGIN("O&O&", as_cover, &found, as_cover, &truth);
    double f1 = 0;
    const ndfa_status status = ndfa_compare_covers(call.context, &found, &truth, &f1);
    return end_call(&call, status, NULL) ? PyFloat_FromDouble(f1) : NULL;
}

PyObject *fit_model(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    const int32_t *labels;
    int32_t k;
    double *blocks;
    double *thetas;
    BEGIN("O&O&iO&O&", as_graph, &graph, as_pointer, &labels, &k, as_pointer, &blocks, as_pointer,
          &thetas);
    return finish_call(&call, ndfa_fit_model(call.context, graph, labels, k, blocks, thetas));
}

/* NOLINTEND(misc-unused-parameters) */
