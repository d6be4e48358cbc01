/* The memory that the stages take. A peak counts the program and the graph too; in a team, all
 * compute one together, and get the largest. */
#ifndef NDFA_CLUSTER_ESTIMATE_H
#define NDFA_CLUSTER_ESTIMATE_H

#include "cluster/task.h"

/* The coarser networks that live at once. Leiden aggregates from one into another. A survey or a
 * search for levels keeps one more meanwhile. */
enum { KEPT_LEVELS = 1, LEIDEN_LEVELS = 2, SURVEY_LEVELS = KEPT_LEVELS + LEIDEN_LEVELS };

/* The peak while so many bytes are held beside the graph. */
double ndfa_peak_with(const cluster_task *task, double bytes);

/* The peak from the graph to k-means' labels. If the task gives no k, that is with a search up to
 * this one. */
ndfa_status ndfa_spectral_bytes(const cluster_task *task, int32_t k, double *bytes);

/* The peak from loading or solving so many vectors on. */
double ndfa_bytes_after_solve(const cluster_task *task, int32_t vectors);

/* The vectors that the task's recipe may take for k communities. */
int32_t ndfa_most_vectors(const cluster_task *task, int32_t k);

/* The rest are held beside the graph. An embedding is its vectors and its rows. */
double ndfa_embedding_bytes(const ndfa_graph *graph, int32_t vectors);

/* The working graph, its network, and so many coarser levels. */
double ndfa_multilevel_bytes(const cluster_task *task, int levels);

/* What moving and refining add to those. */
double ndfa_moving_bytes(const cluster_task *task);

/* All of a survey, with a sketch in so many vectors. */
double ndfa_survey_bytes(const cluster_task *task, int32_t sketched);

#endif
