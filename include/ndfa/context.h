/* Statuses, and the context that carries a caller's settings in and the library's messages out. */
#ifndef NDFA_CONTEXT_H
#define NDFA_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define NDFA_API extern "C" __attribute__((visibility("default")))
#else
#define NDFA_API __attribute__((visibility("default")))
#endif

typedef enum ndfa_status {
    NDFA_OK = 0,
    NDFA_INVALID_ARGUMENT = 1, /* the call is wrong */
    NDFA_BAD_INPUT = 2,        /* the file or matrix is wrong */
    NDFA_NOT_CONVERGED = 3,    /* the eigensolver did not converge */
    NDFA_OUT_OF_MEMORY = 4,
    NDFA_WRITE_FAILED = 5,
    NDFA_CANCELLED = 6, /* the progress callback returned false */
} ndfa_status;

/* One thread at a time may use a context. Threads with a context each may share a graph. */
typedef struct ndfa_context ndfa_context;

/* A function that the library calls often during long work, always on the caller's thread. `user`
 * is the pointer that was given to ndfa_context_set_progress. `fraction` runs from 0 to 1, or is
 * negative when the end of the stage cannot be foreseen. The text of `stage` may include counts,
 * and is valid only during the call. Return false to cancel. The callback must not start another
 * solve. */
typedef bool (*ndfa_progress_callback)(void *user, const char *stage, double fraction);

NDFA_API const char *ndfa_version(void);

/* The kernels picked for this processor: "avx2" or "portable". */
NDFA_API const char *ndfa_instruction_set(void);

/* The bytes that this process's cgroup, its Slurm job and its limit on address space allow, or 0
 * if none of them sets a limit. */
NDFA_API int64_t ndfa_memory_limit(void);

/* Returns NULL when out of memory. */
NDFA_API ndfa_context *ndfa_context_new(void);
NDFA_API void ndfa_context_free(ndfa_context *context);

/* The same input, seed and thread count give the same result. The default seed is 0. */
NDFA_API void ndfa_context_set_seed(ndfa_context *context, uint64_t seed);

/* Sets the most threads that the library uses, BLAS included. 0, the default, follows
 * OMP_NUM_THREADS, or else the least of the affinity mask, the cgroup's quota and
 * SLURM_CPUS_PER_TASK. A limit on the address space may lower the count; ndfa_context_threads
 * returns the count in force. */
NDFA_API void ndfa_context_set_threads(ndfa_context *context, int threads);
NDFA_API int ndfa_context_threads(const ndfa_context *context);

/* Limits the memory of all that is made with this context, graphs and results included, plus some
 * 13 MiB for the program. A call that would pass the limit fails with NDFA_OUT_OF_MEMORY, and its
 * message has the amount to ask for. 0, the default, is no limit. */
NDFA_API void ndfa_context_set_memory_limit(ndfa_context *context, int64_t bytes);

/* Sets the progress callback, or removes it if `callback` is NULL. */
NDFA_API void ndfa_context_set_progress(ndfa_context *context, ndfa_progress_callback callback,
                                        void *user);

/* Why the last failed call failed. All messages are UTF-8 without control characters. */
NDFA_API const char *ndfa_context_error(const ndfa_context *context);

/* Warnings are reasons to doubt a result; notes say how the input was understood. The latest 32 of
 * each are kept until cleared, and `index` counts from 0 for the oldest. Both functions return NULL
 * past the last message. */
NDFA_API const char *ndfa_context_warning(const ndfa_context *context, size_t index);
NDFA_API const char *ndfa_context_note(const ndfa_context *context, size_t index);

/* An error, a warning or a note, for a program to act on. It belongs to the context, and is valid
 * until the next call that may change the context's messages. */
typedef struct ndfa_message ndfa_message;

typedef enum ndfa_severity { NDFA_ERROR = 0, NDFA_WARNING = 1, NDFA_NOTE = 2 } ndfa_severity;

/* Counts as the functions above do, and returns NULL past the last message. There is at most one
 * error. */
NDFA_API const ndfa_message *ndfa_context_message(const ndfa_context *context,
                                                  ndfa_severity severity, size_t index);

NDFA_API const char *ndfa_message_text(const ndfa_message *message);

/* What the message is about, such as "bad_number". A later release may reword a text, but keeps its
 * code. docs/c-api.md lists the codes. */
NDFA_API const char *ndfa_message_code(const ndfa_message *message);

/* Returns the kind of a part: "file", "line", "text", "number" or "option"; or NULL past the last.
 * The part is the *length bytes of the text from *start on. Parts are in order, and do not overlap.
 * An option is spelt as for the command, with any value after a space. */
NDFA_API const char *ndfa_message_part(const ndfa_message *message, size_t index, size_t *start,
                                       size_t *length);

/* Clears the error, the warnings and the notes. */
NDFA_API void ndfa_context_clear_messages(ndfa_context *context);

#endif
