#include "io/stream/packer.h"

#include "core/memory.h"
#include "core/span.h"
#include "core/system.h"

#define ZLIB_CONST
#include <errno.h>
#include <zlib.h>
#include <zstd.h>

enum {
    PACKED_BYTES = 1 << 16,     /* compressed bytes per write, so that writes are few */
    LARGEST_STEP = 1 << 24,     /* input per call of zlib, which counts in 32 bits */
    COMPRESSOR_BYTES = 4 << 20, /* what zstd holds at its default level; zlib needs less */
    GZIP_LEVEL = 4,             /* the usual 6 is far slower on edge lists, and gains little */
    GZIP_MEMORY_LEVEL = 8,      /* zlib's default */
};

struct packer {
    FILE *sink;
    ZSTD_CCtx *zstd; /* NULL for gzip */
    z_stream gzip;
    bool is_finished;
    int failure; /* the errno of the first write that failed */
    char packed[PACKED_BYTES];
};

typedef enum { MORE_TO_DO, DONE, BROKEN } step_result;

/* A step function compresses from the start of `rest`, advances `rest`, and puts *count bytes in
 * `packed`. `ends` asks it to finish the compressed data. */
static step_result step_gzip(packer *packing, span *rest, bool ends, size_t *count)
{
    z_stream *gzip = &packing->gzip;
    gzip->next_in = (const Bytef *)rest->start;
    gzip->avail_in = (uInt)MIN(rest->length, LARGEST_STEP);
    gzip->next_out = (Bytef *)packing->packed;
    gzip->avail_out = PACKED_BYTES;
    const int code = deflate(gzip, ends ? Z_FINISH : Z_NO_FLUSH);
    *rest = span_between((const char *)gzip->next_in, span_end(*rest));
    *count = PACKED_BYTES - gzip->avail_out;
    if (code == Z_STREAM_END)
        return deflateReset(gzip) == Z_OK ? DONE : BROKEN;
    return code == Z_STREAM_ERROR ? BROKEN : ends || rest->length > 0 ? MORE_TO_DO : DONE;
}

static step_result step_zstd(packer *packing, span *rest, bool ends, size_t *count)
{
    ZSTD_inBuffer in = {rest->start, rest->length, 0};
    ZSTD_outBuffer out = {packing->packed, PACKED_BYTES, 0};
    const size_t pending =
        ZSTD_compressStream2(packing->zstd, &out, &in, ends ? ZSTD_e_end : ZSTD_e_continue);
    *rest = span_between(rest->start + in.pos, span_end(*rest));
    *count = out.pos;
    return ZSTD_isError(pending) ? BROKEN : (ends ? pending : rest->length) > 0 ? MORE_TO_DO : DONE;
}

static bool pack(packer *packing, span rest, bool ends)
{
    for (step_result result = MORE_TO_DO; result == MORE_TO_DO && !packing->failure;) {
        size_t count;
        result = (packing->zstd ? step_zstd : step_gzip)(packing, &rest, ends, &count);
        if (result == BROKEN)
            packing->failure = ENOMEM;
        else if (fwrite(packing->packed, 1, count, packing->sink) != count)
            packing->failure = errno ? errno : EIO;
    }
    packing->is_finished = ends;
    if (packing->failure)
        errno = packing->failure;
    return !packing->failure;
}

static ssize_t write_packed(void *packing, const char *bytes, size_t count)
{
    return count > 0 && pack(packing, (span){bytes, count}, false) ? (ssize_t)count : 0;
}

static int free_packer(void *cookie)
{
    packer *packing = cookie;
    ZSTD_freeCCtx(packing->zstd);
    deflateEnd(&packing->gzip);
    ndfa_free(packing);
    return 0;
}

static bool start_packer(packer *packing, const char *path)
{
    if (ends_with(span_of(path), ".gz"))
        return deflateInit2(&packing->gzip, GZIP_LEVEL, Z_DEFLATED, 16 + MAX_WBITS,
                            GZIP_MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK;
    packing->zstd = ZSTD_createCCtx();
    return packing->zstd &&
           !ZSTD_isError(ZSTD_CCtx_setParameter(packing->zstd, ZSTD_c_checksumFlag, 1));
}

size_t ndfa_packed_ending(const char *path)
{
    return ends_with_any(span_of(path), ".gz .zst ") ? strlen(strrchr(path, '.')) : 0;
}

ndfa_status ndfa_packer_open(ndfa_context *context, const char *path, FILE *sink, packer **made,
                             FILE **stream)
{
    packer *packing = NEW_ZEROED(context, 1, packer);
    if (!packing || ndfa_count_use(context, packing, COMPRESSOR_BYTES) != NDFA_OK) {
        ndfa_free(packing);
        return NDFA_OUT_OF_MEMORY;
    }
    packing->sink = sink;
    errno = ENOMEM;
    FILE *opened =
        start_packer(packing, path) ? ndfa_open_filter(packing, write_packed, free_packer) : NULL;
    if (!opened) {
        const bool lacks_memory = errno == ENOMEM;
        free_packer(packing);
        return lacks_memory ? FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                                   "out of memory for compressing %s{file}", path)
                            : FAIL(context, NDFA_WRITE_FAILED, CODE_UNAVAILABLE,
                                   "this system cannot write %s{file} compressed", path);
    }
    *made = packing;
    *stream = opened;
    return NDFA_OK;
}

bool ndfa_packer_finish(packer *packing)
{
    return (packing->is_finished && !packing->failure) || pack(packing, span_of(""), true);
}
