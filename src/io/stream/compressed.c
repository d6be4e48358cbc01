/* Undoes every layer of compression that a file has. */
#include "core/parallel.h"
#include "io/stream/archive.h"
#include "io/stream/codecs.h"

bool ndfa_is_compressed(const input *file)
{
    return ndfa_codec_of(content_of(file)) || has_magic(file, "PK\x03\x04") ||
           has_magic(file, "PK\x05\x06");
}

static ndfa_status remove_layer(ndfa_context *context, input *file)
{
    SCOPED_BY(release_buffer) buffer output = {0};
    SCOPED_BY(ndfa_feed_release) feed *source = NULL;
    if (ndfa_codec_of(content_of(file))) {
        TRY(ndfa_feed_open(context, file->name, -1, content_of(file), &source));
        TRY(ndfa_feed_fill(context, source, SIZE_MAX, &output));
    } else {
        TRY(ndfa_unzip(context, file, &output));
    }
    return ndfa_input_replace(context, file, &output);
}

ndfa_status ndfa_decompress(ndfa_context *context, input *file)
{
    /* Nested compression is limited, since a file can be made to decompress to itself. */
    enum { MAX_LAYERS = 3 };
    TRY(ndfa_input_finish(context, file));
    for (int layer = file->was_compressed; ndfa_is_compressed(file) && !ndfa_is_array_archive(file);
         layer++) {
        if (layer == MAX_LAYERS)
            return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                        "%s{file} is compressed more than %d times over", file->name, MAX_LAYERS);
        TRY(ndfa_input_count(context, file));
        TRY(remove_layer(context, file));
    }
    return NDFA_OK;
}

/* Only the outer layer of a stream is decoded in parallel. Zip archives and inner layers follow on
 * one thread, because unzipping may add a note to the context. */
ndfa_status ndfa_decompress_each(ndfa_context *context, input *files, int count)
{
    ndfa_status status = NDFA_OK;
#pragma omp parallel for num_threads(count)
    for (int i = 0; i < count; i++)
        if (files[i].was_compressed)
            share_failure(&status, ndfa_input_finish(context, files + i));
    for (int i = 0; i < count && status == NDFA_OK; i++)
        if (files[i].was_compressed)
            status = ndfa_decompress(context, files + i);
    return status;
}

ndfa_status ndfa_input_load(ndfa_context *context, const char *path, input *file)
{
    TRY(ndfa_input_open(context, path, file));
    TRY(ndfa_decompress(context, file));
    return ndfa_input_count(context, file);
}
