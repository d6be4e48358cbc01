/* The quickest way through an edge list: runs of lines that hold short numbers and nothing else. */
#ifndef NDFA_IO_TABLE_PLAIN_LINES_H
#define NDFA_IO_TABLE_PLAIN_LINES_H

#include "graph/builder.h"
#include "io/table/row.h"

static inline bool is_delimiter(char byte, char delimiter)
{
    return byte == delimiter || (delimiter == BLANKS && byte == '\t');
}

/* The next line, if this one ends at `text` or after one blank or CR. Otherwise NULL. */
static inline const char *after_line_end(const char *text)
{
    text += *text == '\r' || *text == ' ';
    return *text == '\n' ? text + 1 : NULL;
}

enum { PLAIN_LINE_BYTES = 32, SHAPE_HASH_BITS = 8 };
enum { FIRST_ID, SECOND_ID, WHOLE_PART, FRACTION, DIGIT_RUNS };

/* What is common to the lines that differ only in the values of their digits. */
typedef struct {
    char pattern[PLAIN_LINE_BYTES];  /* the line, with 0 for every digit */
    uint64_t spare_bits[DIGIT_RUNS]; /* of the 64 that are loaded from the start of a run */
    double scale;                    /* the whole part's worth in units of the last digit */
    double divisor;                  /* the scale, with the weight's sign */
    uint32_t leading_digits;         /* a bit for each byte at which a 0 would make an id a name */
    uint8_t starts[DIGIT_RUNS];
} line_shape;

/* Zero-initialise the shapes. */
typedef struct {
    const row_layout *layout; /* of "source target" or "source target weight" */
    const mark_census *marks;
    const graph_builder *builder;
    line_shape shapes[1 << SHAPE_HASH_BITS];
} plain_reader;

/* Parses lines into the builder's rows from `row` on, and moves *cursor past them, up to `end` or
 * to a line that is not plain. Returns how many they were, which is 0 without AVX2. */
int64_t ndfa_take_plain_lines(plain_reader *reader, const char **cursor, const char *end,
                              int64_t row);

#endif
