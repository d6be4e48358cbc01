/* The parts of the page. Each function writes one figure, with its heading and caption. */
#ifndef NDFA_CLI_HTML_FIGURES_H
#define NDFA_CLI_HTML_FIGURES_H

#include "cli/html/contents.h"

/* map.c */
void put_community_map(FILE *page, const page_contents *contents);
void put_group_map(FILE *page, const page_contents *contents);

/* dots.c */
void put_drawing(FILE *page, const page_contents *contents);
void put_embedding(FILE *page, const page_contents *contents);

/* matrix.c */
void put_block_matrix(FILE *page, const page_contents *contents);

/* icicle.c */
void put_levels(FILE *page, const page_contents *contents);

/* members.c */
void put_members(FILE *page, const page_contents *contents);
void put_doubtful(FILE *page, const page_contents *contents);

/* charts.c */
void put_sizes(FILE *page, const page_contents *contents);
void put_confidence(FILE *page, const page_contents *contents);
void put_spectrum(FILE *page, const page_contents *contents, const json_t *report);

/* style.c */
void put_style(FILE *page);

#endif
