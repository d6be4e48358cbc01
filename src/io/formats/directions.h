/* What a file says of its edges' directions. A reader adds each edge once, as it is listed, and
 * only states what the file declares. The rules here then serve every format. */
#ifndef NDFA_IO_FORMATS_DIRECTIONS_H
#define NDFA_IO_FORMATS_DIRECTIONS_H

#include "io/formats/read_task.h"

/* An edge whose direction is not stated leads from its source to its target under --directed. */
typedef enum { DIRECTION_UNSTATED, DIRECTED, UNDIRECTED } edge_direction;

/* The meaning of "directed", "undirected" or "mutual". Any other word gives `otherwise`. */
edge_direction ndfa_direction_named(span word, edge_direction otherwise);

/* The meaning of a flag `directed`: "true", "false", "1" or "0". Any other gives `otherwise`. */
edge_direction ndfa_direction_flagged(span word, edge_direction otherwise);

/* States the direction of the file's rows from `first_row` on, counting from 0, until the next
 * statement. Statements must come in the order of their rows. */
ndfa_status ndfa_state_direction(read_task *task, int64_t first_row, edge_direction direction);

/* Ends a file, whose rows are those of task->builder from `first_row` on. Under --directed, each of
 * its undirected edges gets its second arc. */
ndfa_status ndfa_settle_directions(read_task *task, const char *name, int64_t first_row);

/* Tells the user if a file's declaration and --directed are at odds. */
void ndfa_explain_direction(ndfa_context *context, const char *name, bool directed,
                            edge_direction declared);

/* What an edge list declares first in Gephi's column `Type`, or else in KONECT's or SNAP's opening
 * comment. *column receives the column, or NO_COLUMN. */
edge_direction ndfa_table_direction(const table *sample, int32_t *column);

/* States the directions of an edge list, whose text must be whole under --directed. */
ndfa_status ndfa_state_table_directions(read_task *task, const table *sample,
                                        const table_body *body);

#endif
