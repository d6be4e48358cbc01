/* A file may hold several compressed streams (members) in a row, as `cat a.gz b.gz` leaves them.
 * Anything but zeros after the last member is damage. */
#include "io/stream/feed.h"

#include "io/stream/codecs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    /* The most bytes in or out of one read, or one call of a decoder. Progress, expansion and
     * memory are checked only between those. */
    STEP_BYTES = 1 << 20,
    /* Enough to tell any codec, or bgzip's variant of gzip. */
    MARK_BYTES = 16,
};

struct feed {
    const char *name;
    int descriptor;
    size_t size;     /* of the file, or 0 if that is not known */
    size_t fetched;  /* of the file's own bytes */
    size_t given;    /* of the bytes that come out */
    bool is_drained; /* the file has no more than `waiting` */
    buffer raw;
    span waiting; /* the bytes that have been fetched, and not used */

    const codec *kind; /* NULL if the file is not compressed */
    decoder state;
    bool is_in_member;
    bool is_in_bgzip_block;
    size_t given_before_member;
};

void ndfa_feed_release(feed **source)
{
    feed *own = TAKE(*source);
    if (!own)
        return;
    if (own->is_in_member)
        own->kind->stop(&own->state);
    if (own->descriptor >= 0 && own->descriptor != STDIN_FILENO)
        close(own->descriptor);
    release_buffer(&own->raw);
    ndfa_free(own);
}

static ndfa_status read_some(ndfa_context *context, feed *source, size_t most, buffer *into)
{
    TRY(make_room_for(context, into, most));
    const ssize_t count = read(source->descriptor, into->bytes + into->length, most);
    if (count < 0 && errno != EINTR)
        return FAIL(context, NDFA_BAD_INPUT, CODE_CANNOT_READ, "cannot read %s{file}: %s{text}",
                    source->name, strerror(errno));
    source->is_drained = count == 0;
    source->fetched += (size_t)MAX(count, 0);
    into->length += (size_t)MAX(count, 0);
    return NDFA_OK;
}

/* Sees to it that enough bytes wait to show a mark, unless the file ends sooner. */
static ndfa_status fetch(ndfa_context *context, feed *source)
{
    /* A small file should not cost a large buffer. */
    enum { FIRST_READ = 1 << 16 };
    while (source->waiting.length < MARK_BYTES && !source->is_drained) {
        if (source->waiting.length > 0)
            memmove(source->raw.bytes, source->waiting.start, source->waiting.length);
        source->raw.length = source->waiting.length;
        TRY(ndfa_progress(context, "reading", ndfa_feed_progress(source)));
        TRY(read_some(context, source, source->fetched ? STEP_BYTES : FIRST_READ, &source->raw));
        source->waiting = (span){source->raw.bytes, source->raw.length};
    }
    return NDFA_OK;
}

static void use_up(feed *source, size_t count)
{
    source->waiting = (span){source->waiting.start + count, source->waiting.length - count};
}

ndfa_status ndfa_feed_open(ndfa_context *context, const char *name, int descriptor, span held,
                           feed **source)
{
    struct stat facts;
    feed *made = *source = NEW_ZEROED(context, 1, feed);
    if (!made) {
        if (descriptor >= 0 && descriptor != STDIN_FILENO)
            close(descriptor);
        return NDFA_OUT_OF_MEMORY;
    }
    made->name = name;
    made->descriptor = descriptor;
    made->waiting = held;
    made->is_drained = descriptor < 0;
    made->size = made->fetched = held.length;
    if (descriptor >= 0 && fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode))
        made->size = (size_t)facts.st_size;
    TRY(fetch(context, made));
    made->kind = ndfa_codec_of(made->waiting);
    return NDFA_OK;
}

bool ndfa_feed_is_compressed(const feed *source)
{
    return source->kind != NULL;
}

bool ndfa_feed_has_ended(const feed *source)
{
    return source->is_drained && source->waiting.length == 0 && !source->is_in_member;
}

double ndfa_feed_progress(const feed *source)
{
    return source->size > 0
               ? MIN((double)(source->fetched - source->waiting.length) / (double)source->size, 1)
               : OPEN_ENDED;
}

ndfa_status ndfa_check_expansion(ndfa_context *context, const char *name, size_t compressed,
                                 size_t bytes)
{
    enum { MAX_EXPANSION = 500 };
    /* Output up to this size is exempt, since it takes little memory however well it was
     * compressed. */
    static const size_t ALWAYS_ALLOWED = (size_t)1 << 28;
    if (bytes > ALWAYS_ALLOWED && bytes / MAX_EXPANSION > compressed)
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "%s{file} expands to over %d times its size, which no real graph does; if it "
                    "is one, decompress it first",
                    name, MAX_EXPANSION);
    return NDFA_OK;
}

/* bgzip marks each of its members with the extra field "BC". */
static bool is_bgzip_block(span member)
{
    return starts_with_magic(member, "\x1F\x8B\x08\x04\?\?\?\?\?\?\?\?BC\x02");
}

static ndfa_status begin_member(ndfa_context *context, feed *source)
{
    memset(&source->state, 0, sizeof source->state);
    source->is_in_bgzip_block = is_bgzip_block(source->waiting);
    source->given_before_member = source->given;
    source->is_in_member = source->kind->start(&source->state);
    return source->is_in_member ? NDFA_OK
                                : FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                                       "out of memory in %s", source->kind->name);
}

static ndfa_status end_member(ndfa_context *context, feed *source)
{
    source->kind->stop(&source->state);
    source->is_in_member = false;
    TRY(fetch(context, source));
    /* Each bgzip block is a whole gzip file, so a file cut between blocks would look complete. Only
     * the empty block at the end shows that nothing is missing. */
    if (source->is_in_bgzip_block && source->given > source->given_before_member &&
        !is_bgzip_block(source->waiting))
        return FAIL(context, NDFA_BAD_INPUT, CODE_DAMAGED,
                    "%s{file}: the bgzip data is cut short, since its closing block is missing; "
                    "fetch the file again, or pipe it through gzip -dc to read what there is",
                    source->name);
    while (source->waiting.length > 0 && *source->waiting.start == '\0') { /* tapes and xz pad */
        use_up(source, 1);
        TRY(fetch(context, source));
    }
    return NDFA_OK;
}

static ndfa_status decode_some(ndfa_context *context, feed *source, size_t room, buffer *output)
{
    decoder *d = &source->state;
    const char *format = source->kind->name;
    TRY(fetch(context, source));
    if (!source->is_in_member)
        TRY(begin_member(context, source));
    TRY(ndfa_check_expansion(context, source->name, MAX(source->size, source->fetched),
                             source->given));
    TRY(make_room_for(context, output, room));
    const size_t offered = d->in_left = MIN(source->waiting.length, STEP_BYTES);
    d->in = source->waiting.start;
    d->out = output->bytes + output->length;
    d->out_left = room;
    const step_result result = source->kind->step(d);
    use_up(source, offered - d->in_left);
    output->length += room - d->out_left;
    source->given += room - d->out_left;
    TRY(ndfa_count_use(context, source, MIN(source->kind->window(d), source->given)));
    if (result == MEMBER_ENDED)
        return end_member(context, source);
    if (result == NO_MEMORY)
        return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY, "out of memory in %s", format);
    if (result == NEEDS_DICTIONARY)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} was compressed with a dictionary; pipe it through zstd -dc -D FILE",
                    source->name);
    if (result == DAMAGED || (d->in_left == offered && d->out_left == room))
        return FAIL(context, NDFA_BAD_INPUT, CODE_DAMAGED,
                    "%s{file}: the %s data is %s; fetch the file again", source->name, format,
                    offered == 0 ? "cut short" : "damaged");
    return NDFA_OK;
}

static ndfa_status copy_some(ndfa_context *context, feed *source, size_t room, buffer *output)
{
    if (source->waiting.length == 0)
        return read_some(context, source, room, output);
    const size_t count = MIN(room, source->waiting.length);
    TRY(append_bytes(context, output, source->waiting.start, count));
    use_up(source, count);
    return NDFA_OK;
}

ndfa_status ndfa_feed_fill(ndfa_context *context, feed *source, size_t length, buffer *output)
{
    enum { FIRST_ROOM = 1 << 16 };
    while (output->length < length && !ndfa_feed_has_ended(source)) {
        const size_t room =
            MIN(length - output->length, MIN(FIRST_ROOM + output->length, STEP_BYTES));
        TRY(ndfa_progress(context, source->kind ? "decompressing" : "reading",
                          ndfa_feed_progress(source)));
        TRY((source->kind ? decode_some : copy_some)(context, source, room, output));
    }
    return NDFA_OK;
}
