/* What the headings of an edge list mean. */
#ifndef NDFA_IO_TABLE_HEADINGS_H
#define NDFA_IO_TABLE_HEADINGS_H

#include "graph/transform.h"
#include "io/table/table.h"

/* Each sets both columns if a source's and a target's heading are there. They may be named, as in
 * "from" and "to", or numbered, as in "node1" and "node2", for which the stem is returned. */
bool ndfa_find_named_ends(cell_reader headings, int32_t *source, int32_t *target);
const char *ndfa_find_numbered_ends(cell_reader headings, int32_t *source, int32_t *target);
bool ndfa_find_ends(cell_reader headings, int32_t *source, int32_t *target);

/* Whether the heading names a kind of node, such as "user". */
bool ndfa_names_a_kind(span heading);

/* Whether the headings name different kinds of thing, as "user" and "item" do. */
bool ndfa_are_two_kinds(span source, span target);

/* Sets both columns if they do so, apart from any weights, times and the like before them. */
bool ndfa_find_two_kinds(cell_reader headings, int32_t *source, int32_t *target);

/* The headings of a table of nodes: one for each node's id, and one for its class. */
bool ndfa_is_node_heading(span heading);
bool ndfa_is_class_heading(span heading);

bool ndfa_is_time_heading(span heading);

/* Whether a column under this heading would hold ids, as under "id", "name" or "user_id". */
bool ndfa_is_id_heading(span heading);

/* The column whose heading speaks of what the transform takes, or else of a weight; or NO_COLUMN.
 */
int32_t ndfa_find_weight(cell_reader headings, weight_transform transform);

bool ndfa_is_weight_heading(span heading);

/* Whether the heading is of something that is numeric but no weight, such as a time. */
bool ndfa_is_other_heading(span heading);

/* The transform that weights under this heading need. */
weight_transform ndfa_transform_for(span heading);

#endif
