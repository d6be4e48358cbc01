#include "spectral/symmetric.h"

#include "core/parallel.h"

#include <lapack.h>

/* Puts the eigenvalues in `rising`, in rising order, and their vectors one after another in
 * `matrix`. */
static ndfa_status divide_and_conquer(ndfa_context *context, double *matrix, double *metric,
                                      lapack_int size, double *rising)
{
    /* LAPACK needs 6 here. More lets it reduce several columns at a time, which is faster. */
    enum { WORKSPACE_PER_ROW = 64 };
    const int64_t needed = 1 + WORKSPACE_PER_ROW * (int64_t)size + 2 * (int64_t)size * size;
    if (needed > INT32_MAX)
        return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_TOO_LARGE,
                    "a dense eigenproblem of order %d is beyond LAPACK; lower -k", size);
    const lapack_int real_count = (lapack_int)needed;
    const lapack_int integer_count = 3 + 5 * size;
    SCOPED double *reals = NEW(context, real_count, double);
    SCOPED lapack_int *integers = NEW(context, integer_count, lapack_int);
    if (!reals || !integers)
        return NDFA_OUT_OF_MEMORY;
    const lapack_int problem_type = 1;
    lapack_int info = 0;
    BLAS_THREADS(1);
    if (metric)
        LAPACK_dsygvd(&problem_type, "V", "L", &size, matrix, &size, metric, &size, rising, reals,
                      &real_count, integers, &integer_count, &info);
    else
        LAPACK_dsyevd("V", "L", &size, matrix, &size, rising, reals, &real_count, integers,
                      &integer_count, &info);
    if (info != 0)
        return FAIL(context, NDFA_NOT_CONVERGED, CODE_NOT_CONVERGED,
                    "the eigenvectors lost their independence; try a smaller -k or another --seed");
    return NDFA_OK;
}

ndfa_status ndfa_symmetric_eigen(ndfa_context *context, double *matrix, double *metric,
                                 int32_t size, int32_t count, double *values, double *vectors)
{
    SCOPED double *rising = NEW(context, size, double);
    if (!rising)
        return NDFA_OUT_OF_MEMORY;
    TRY(divide_and_conquer(context, matrix, metric, size, rising));
    int64_t low = 0;
    int64_t high = size - 1;
    for (int32_t place = 0; place < size; place++) {
        const int64_t next = outranks(rising[low], rising[high]) ? low++ : high--;
        values[place] = rising[next];
        for (int64_t row = 0; place < count && row < size; row++)
            vectors[row * count + place] = matrix[next * size + row];
    }
    return NDFA_OK;
}

void ndfa_tridiagonal_values(double *diagonal, double *off_diagonal, int32_t size)
{
    lapack_int info = 0;
    LAPACK_dsterf(&size, diagonal, off_diagonal, &info);
}
