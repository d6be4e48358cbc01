#include "graph/damping.h"

#include "core/parallel.h"
#include "core/totals.h"

/* Sums log |w| with one logarithm for each batch of weights. Each weight is split into a binary
 * exponent and a mantissa in [1, 2); the exponents are added and the mantissas multiplied. Zeros
 * are left out, and *count gets the number of the others. */
static double sum_of_logs(const double *weights, range entries, double *count)
{
    enum { BATCH = 512 };                     /* the product stays below 2^512, far from overflow */
    enum { BIAS = 1023, FRACTION_BITS = 52 }; /* of an IEEE 754 double */
    double sum = 0;
    int64_t others = 0;
    for (int64_t first = entries.begin; first < entries.end; first += BATCH) {
        double product = 1;
        int64_t exponents = 0;
        for (int64_t e = first; e < MIN(first + BATCH, entries.end); e++) {
            union {
                double real;
                int64_t bits;
            } number = {weights[e] == 0 ? 1 : fabs(weights[e])};
            others += weights[e] != 0;
            const int64_t exponent = (number.bits >> FRACTION_BITS) - BIAS;
            number.bits -= exponent * ((int64_t)1 << FRACTION_BITS);
            exponents += exponent;
            product *= number.real;
        }
        sum += log(product) + M_LN2 * (double)exponents;
    }
    *count = (double)others;
    return sum;
}

double ndfa_find_knee(const ndfa_context *context, const csr_matrix *matrix)
{
    /* The knee as a multiple of the geometric mean. A lower one would flatten ordinary weights, and
     * a higher one would let heavy weights dominate. */
    static const double KNEE = 2;
    enum { PARTS = 256 }; /* fixed, so that the sum does not depend on the thread count */
    const int64_t entries = entry_count(matrix);
    double parts[PARTS];
    double counts[PARTS];
#pragma omp parallel for num_threads(threads_for(context, entries))
    for (int part = 0; part < PARTS; part++)
        parts[part] =
            sum_of_logs(arc_weights(matrix), part_of(entries, part, PARTS), counts + part);
    const double logs = sum_of_parts(context, parts, PARTS);
    return KNEE * exp(logs / fmax(sum_of_parts(context, counts, PARTS), 1));
}
