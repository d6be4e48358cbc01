/* The distributions of an entry, given its mean. Each is a function and a row in the table. */
#ifndef NDFA_MODEL_DISTRIBUTIONS_H
#define NDFA_MODEL_DISTRIBUTIONS_H

#include "core/random.h"

#include <ndfa/model.h>

typedef struct {
    const char *name;
    const char *parameter; /* its option's name, or NULL */
    double default_parameter;
    bool may_be_negative;
    double largest_mean; /* in magnitude, and per trial if there are trials */
    double default_within;
    double default_between; /* NaN stands for a fifth of the weight */
    /* For counts, the chance of one above 0; otherwise NULL. */
    double (*chance)(double mean, double parameter);
    /* A count is drawn given that it is above 0. */
    double (*draw)(double mean, double parameter, random_stream *random);
} distribution;

/* NULL if there is none. */
const distribution *ndfa_distribution_of(ndfa_distribution which);

#endif
