/* Text, numbers and colours as every part of the page writes them. */
#ifndef NDFA_CLI_HTML_MARKUP_H
#define NDFA_CLI_HTML_MARKUP_H

#include <jansson.h>
#include <ndfa/io.h>
#include <stdint.h>
#include <stdio.h>

#define POSITIVE_COLOUR "#0072b2"
#define NEGATIVE_COLOUR "#d55e00"

/* The most bytes of a name that a table shows, and that a figure shows. They bound the page's
 * size. */
enum { LONGEST_NAME = 60, LONGEST_LABEL = 40 };

/* A short text that is returned by value, so that several can go into one fprintf. */
typedef struct {
    char text[40];
} phrase;

phrase count_of(double count);                   /* "12,345", for a count that fits 64 bits */
phrase counted(double count, const char *noun);  /* "1 node", "12,345 communities" */
phrase weight_of(double weight);                 /* "12,345", "0.0123" */
phrase score_of(double score, int decimals);     /* "0.75", and never "-0.00" */
phrase percentage_of(double part, double whole); /* "73%", "0.4%"; a dash if undefined */

/* The most characters of an id in a tooltip, and along an axis. */
enum { ID_IN_TOOLTIP = 16, ID_ON_AXIS = 8 };

/* A label's id, escaped and cut to `longest` characters, or its number if `ids` is NULL. */
phrase id_of(const ndfa_label_names *ids, int32_t label, int longest);

/* The most characters that id_of gives along an axis for any of the first `count` labels. */
int axis_id_length(const ndfa_label_names *ids, int32_t count);

/* The colour of a community or a group. An index of -1 gives grey. */
phrase colour_of(int32_t index);

/* Writes the text, escaped for an HTML element or attribute. Past `longest` bytes it is cut between
 * two characters, so at most 5 × longest + 6 bytes are written. */
void put_escaped(FILE *page, const char *text, size_t longest);

/* A figure is a heading, a picture and a caption: open_figure, then open_caption, close_figure. */
void open_figure(FILE *page, const char *id, const char *title);
void open_svg(FILE *page, int width, int height, const char *description);
void open_caption(FILE *page);
void close_figure(FILE *page);

/* The number at `index` in a JSON array, or 0 if there is none. */
static inline double item(const json_t *list, size_t index)
{
    return json_number_value(json_array_get(list, index));
}

#endif
