/* OpenBLAS maps a large buffer for each of its own threads, and one for each thread that calls it.
 * If the system refuses a mapping, OpenBLAS retries for ever. It keeps the buffers that it has
 * mapped, though, so we make it map them all before the graph can use up the address space. Any
 * allocation that fails later is then ndfa's own, and ends with a message. */
#include "core/address_space.h"

#include "core/fork.h"
#include "core/system.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <sys/param.h>
#include <sys/resource.h>

/* The bytes in one of OpenBLAS's buffers on x86-64, where they are largest. */
static const double BLAS_BUFFER = 129 << 20;
/* The further bytes that a thread maps, for its stack and its malloc arena. */
static const double THREAD_EXTRAS = 72 << 20;
/* The number of buffers that OpenBLAS's first table can hold. */
enum { MOST_BUFFERS = 128 };

/* OpenBLAS's buffer allocator. The symbols are weak, and so are NULL with any other BLAS. */
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

double ndfa_address_limit(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : HUGE_VAL;
}

double ndfa_free_address_space(void)
{
    const double limit = ndfa_address_limit();
    return isfinite(limit) ? limit - ndfa_used_address_space() : limit;
}

double ndfa_least_blas_space(void)
{
    return 2 * BLAS_BUFFER;
}

int ndfa_affordable_threads(void)
{
    const double threads = ndfa_address_limit() / 2 / (2 * BLAS_BUFFER + THREAD_EXTRAS);
    return (int)fmin(fmax(threads, 1), INT_MAX);
}

/* Makes OpenBLAS map up to `count` buffers, by holding them all at once. Freed buffers stay mapped,
 * and are reused. */
static void map_buffers(int count)
{
    void *buffers[MOST_BUFFERS / 2];
    int held = 0;
    while (held < MIN(count, MOST_BUFFERS / 2) && ndfa_free_address_space() > BLAS_BUFFER)
        buffers[held++] = blas_memory_alloc(0);
    while (held > 0)
        blas_memory_free(buffers[--held]);
}

int ndfa_reserve_threads(int wanted)
{
    static int reserved;
    if (!isfinite(ndfa_address_limit()) || !blas_memory_alloc)
        return wanted;
    const int threads = MIN(wanted, ndfa_affordable_threads());
    HOLD(LOCK_BLAS);
    /* Each thread needs two buffers, but OpenBLAS already mapped one for each of OpenMP's default
     * threads when it was loaded. */
    if (threads > reserved)
        map_buffers(MAX(threads, 2 * threads - omp_get_max_threads()));
    reserved = MAX(reserved, threads);
    return threads;
}
