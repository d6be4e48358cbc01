/* The locks that all calls in a process share. Unlike OpenMP's critical sections, they are free in
 * a child of fork, whatever the parent's other threads were doing. */
#ifndef NDFA_CORE_FORK_H
#define NDFA_CORE_FORK_H

#include "core/memory.h"

#include <pthread.h>

typedef enum {
    LOCK_ARPACK, /* for a whole solve */
    /* While OpenBLAS may use its threads' buffers. A fork waits for this one, so its holder must
     * never call back to the program. */
    LOCK_BLAS,
    LOCK_RESULTS, /* while a thread adds its part to what a parallel region makes */
    LOCK_ERROR,
    LOCKS
} process_lock;

pthread_mutex_t *ndfa_mutex(process_lock lock);

static inline pthread_mutex_t *acquire(process_lock lock)
{
    pthread_mutex_lock(ndfa_mutex(lock));
    return ndfa_mutex(lock);
}

static inline void release_held(pthread_mutex_t *const *held)
{
    pthread_mutex_unlock(*held);
}

/* Holds a lock until the end of the scope. */
#define HOLD(lock) \
    SCOPED_BY(release_held) __attribute__((unused)) pthread_mutex_t *const held = acquire(lock)

#endif
