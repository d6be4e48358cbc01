/* Tables of small files, with the graph or the refusal that each must give. */
#ifndef NDFA_TESTS_IO_CASES_H
#define NDFA_TESTS_IO_CASES_H

#include "support/support.h"

typedef struct {
    const char *content;
    const char *graph;   /* as describe() gives it; NULL if the file is bad input */
    const char *message; /* part of a note, a warning or the error; "" if there must be none */
    ndfa_read_options options;
    const char *name;
} reading_case;

void check_cases(const reading_case *cases, int count);

#define GIVES(content, graph, message, ...)                                            \
    {                                                                                  \
        content, graph, message, .options = { sizeof(ndfa_read_options), __VA_ARGS__ } \
    }
#define NAMED(file, content, graph, message)    \
    {                                           \
        content, graph, message, .name = (file) \
    }

#endif
