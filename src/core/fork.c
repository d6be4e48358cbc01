/* Lets a child of fork use the library, on as many threads as its parent.
 *
 * Only the thread that forks lives on in the child. GNU OpenMP keeps a pool of workers for that
 * thread, on which OpenBLAS works too, and the child would wait for them for ever. So the pool is
 * ended before each fork, and either process starts a new one when it next needs it.
 *
 * The child makes its locks anew, since what they guarded belongs to calls that it does not have.
 * Only OpenBLAS's state outlasts a call, so a fork waits until that is at rest. */
#include "core/fork.h"

#include <omp.h>

static pthread_mutex_t mutexes[LOCKS] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                         PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

pthread_mutex_t *ndfa_mutex(process_lock lock)
{
    return &mutexes[lock];
}

static void before_fork(void)
{
    omp_pause_resource_all(omp_pause_soft);
    pthread_mutex_lock(&mutexes[LOCK_BLAS]);
}

static void in_parent(void)
{
    pthread_mutex_unlock(&mutexes[LOCK_BLAS]);
}

static void in_child(void)
{
    for (int lock = 0; lock < LOCKS; lock++)
        pthread_mutex_init(&mutexes[lock], NULL);
}

/* This runs as the library is loaded, since the program itself may have started the pool. */
__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(before_fork, in_parent, in_child);
}
