/* Counter-based random streams, which any thread can read at any position.
 *
 * A draw is a pure function of the seed, the stream and an index, and takes constant time, so
 * results do not depend on how work is shared out. The generator is Philox (Salmon, Moraes, Dror
 * and Shaw 2011).
 */
#ifndef NDFA_CORE_RANDOM_H
#define NDFA_CORE_RANDOM_H

/* Philox needs no vector types, and their headers take longer to compile than all the rest. */
#define R123_USE_SSE 0
#include <Random123/philox.h>
#include <stdint.h>

/* Each use has streams of its own, so that a change to one stage leaves the others' draws alone. */
typedef enum {
    RANDOM_LANCZOS,
    RANDOM_PROBE,
    RANDOM_SAMPLE,
    RANDOM_SEEDING,
    RANDOM_LABELS,
    RANDOM_THETA,
    RANDOM_EDGES,
    RANDOM_BLOCK,
    RANDOM_MOVES,
    RANDOM_PERTURB,
} random_use;

typedef struct {
    uint64_t seed;
    uint64_t id;
    uint64_t position;
} random_stream;

/* `number` tells apart the streams of one use, and must be below 2^56. */
static inline random_stream open_stream(uint64_t seed, random_use use, uint64_t number)
{
    return (random_stream){.seed = seed, .id = (uint64_t)use << 56 | number};
}

static inline uint64_t bits_at(const random_stream *stream, uint64_t index)
{
    const philox2x64_ctr_t counter = {{index, stream->id}};
    const philox2x64_key_t key = {{stream->seed}};
    return philox2x64(counter, key).v[0];
}

/* Uniform on [0, 1). */
static inline double uniform_at(const random_stream *stream, uint64_t index)
{
    return (double)(int64_t)(bits_at(stream, index) >> 11) * 0x1p-53;
}

static inline double next_uniform(random_stream *stream)
{
    return uniform_at(stream, stream->position++);
}

#endif
