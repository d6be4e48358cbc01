/* The table of graph formats, and the detection of a file's format. */
#ifndef NDFA_IO_CATALOG_H
#define NDFA_IO_CATALOG_H

#include "io/formats/formats.h"

/* One row of the table `formats` in catalog.c. To add a format, declare its functions in
 * formats/formats.h and add a row; docs/architecture.md lists the other steps.
 *
 * A file is read in the format that --format names. Without that option, the first of these
 * decides: the sniffers of the binary formats, the ending .ndfa, the sniffers of the text formats,
 * and the other endings. A file that none of them claims is an edge list.
 *
 * The order of the rows matters:
 * - Sniffers are tried from the top, and the first to accept the file wins. Put a format above any
 *   whose sniffer would accept its files too. For example, "gexf" is above "graphml", whose sniffer
 *   accepts any file with an XML declaration, and "multiline" is above "adjlist", since NetworkX
 *   opens both with the same comments.
 * - If two rows have the same ending, the upper one wins.
 * - "edges" must stay last, because the code takes the last row as the default. That row's sniffer
 *   and endings are never consulted.
 * - Messages list the formats in the order of the rows. */
typedef struct {
    /* The word that --format and --to take, in any letter case. */
    const char *name;
    /* The file endings, each with its dot and with a space after it, as in ".dot .gv "; or "". An
     * ending chooses the format of an output, and of an input that no sniffer accepts. */
    const char *endings;
    /* Whether the content alone shows this format. A binary format must have a sniffer. A text
     * format has NULL here if only --format or an ending selects it, or if ndfa_read_edge_list
     * detects it from a sample of rows, as it does "transposed" and "matrix". */
    bool (*sniff)(const input *text);
    /* Adds the graph in one file to the task. NULL if the format is only written, in which case
     * `sniff` must be NULL too. */
    ndfa_status (*read)(read_task *task, input *text);
    /* Writes the task's graph. NULL if the format is only read. */
    ndfa_status (*write)(const write_task *task);
    /* 0, or any of these flags. */
    enum {
        /* `sniff` and `read` get the decompressed bytes as they are, where a text format gets them
         * after ndfa_decode_text. The format is not written to a terminal. */
        IS_BINARY = 1,
        /* `write` can store each node's community, so --labels is allowed. */
        HOLDS_LABELS = 2,
    } traits;
} graph_format;

/* Returns NULL if no format has this name. */
const graph_format *ndfa_format_named(const char *name);

/* The format that the path's ending selects, ignoring a compressor's ending such as .gz. An unknown
 * ending gives "edges". */
const graph_format *ndfa_format_of_path(const char *path);

/* The binary format whose sniffer accepts the file, or else "ndfa" if the name ends in .ndfa.
 * Otherwise NULL. */
const graph_format *ndfa_detect_binary(const input *file);

/* Finds the format of a decoded text, by the sniffers and then by the file's ending. Fails if the
 * text appears to be in a format that is not read. */
ndfa_status ndfa_detect_text(ndfa_context *context, const input *text, const graph_format **found);

/* Must hold the names of all formats with their separators, since ndfa_list_formats does not
 * check. */
enum { FORMAT_LIST_BYTES = 256 };

/* Lists the formats that can be written, or those that can be read, as "a, b or c". */
const char *ndfa_list_formats(bool for_writing, char list[FORMAT_LIST_BYTES]);

/* Sets *is_plain if the sampled text is an edge list whose rows can be parsed independently, as
 * ndfa-mpi needs in order to divide a file among ranks. Matrices, transposed lists and KONECT's
 * two-mode files do not qualify, nor under --directed does a list that may have undirected edges.
 */
ndfa_status ndfa_sniff_edge_list(ndfa_context *context, const ndfa_read_options *options,
                                 const table *sample, bool *is_plain);

#endif
