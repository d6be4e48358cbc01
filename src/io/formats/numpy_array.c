/* NumPy's format, in versions 1 to 3: a magic, a length, a Python dict that gives the type and the
 * shape, and then the cells. The dict is parsed and never evaluated. */
#include "io/formats/numpy_array.h"

#include "core/system.h"
#include "core/utf8.h"
#include "io/stream/input.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum {
    VERSION_AT = 6,           /* the offset of the major version, which follows the magic */
    LENGTH_AT = 8,            /* the offset of the dict's length */
    LONGEST_HEADER = 1 << 20, /* far above a real header's size; it caps what a file can demand */
    INTEGER_TEXT_BYTES = 24,  /* room for any 64-bit integer as text */
};

static size_t dict_offset(const char *preamble)
{
    return LENGTH_AT + (preamble[VERSION_AT] == 1 ? 2 : 4);
}

static ndfa_status bad_header(ndfa_context *context, const char *file)
{
    return FAIL(context, NDFA_BAD_INPUT, CODE_DAMAGED,
                "%s{file}: the array's header is damaged or cut short", file);
}

ndfa_status ndfa_array_header_length(ndfa_context *context, const char *file,
                                     const char preamble[NUMPY_PREAMBLE_BYTES], size_t size,
                                     size_t *length)
{
    if (memcmp(preamble, NUMPY_MAGIC, VERSION_AT) != 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is not a NumPy array; see --format", file);
    if (size < NUMPY_PREAMBLE_BYTES)
        return bad_header(context, file);
    if (preamble[VERSION_AT] < 1 || preamble[VERSION_AT] > 3)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} has version %d of NumPy's format, and only 1 to 3 are read", file,
                    (unsigned char)preamble[VERSION_AT]);
    uint32_t dict_bytes = 0;
    memcpy(&dict_bytes, preamble + LENGTH_AT, dict_offset(preamble) - LENGTH_AT);
    *length = dict_offset(preamble) + dict_bytes;
    return *length < NUMPY_PREAMBLE_BYTES || *length > MIN(size, LONGEST_HEADER)
               ? bad_header(context, file)
               : NDFA_OK;
}

static void skip(span *rest, size_t count)
{
    *rest = (span){rest->start + count, rest->length - count};
}

/* Moves past any blanks, and then past the token if it comes next. */
static bool accept(span *rest, const char *token)
{
    while (rest->length > 0 && is_one_of(*rest->start, " \t\r\n"))
        skip(rest, 1);
    const bool found = begins_with(*rest, span_of(token));
    skip(rest, found ? strlen(token) : 0);
    return found;
}

static bool take_string(span *rest, span *text)
{
    if (!accept(rest, "'") && !accept(rest, "\""))
        return false;
    const char *end = memchr(rest->start, rest->start[-1], rest->length);
    if (end) {
        *text = span_between(rest->start, end);
        skip(rest, text->length + 1);
    }
    return end != NULL;
}

static bool take_count(span *rest, int64_t *count)
{
    const size_t length = rest->length;
    for (*count = 0; rest->length > 0 && is_digit(*rest->start); skip(rest, 1))
        if (__builtin_mul_overflow(*count, 10, count) ||
            __builtin_add_overflow(*count, *rest->start - '0', count))
            return false;
    return rest->length < length;
}

static bool take_shape(span *rest, numpy_array *array)
{
    if (!accept(rest, "("))
        return false;
    while (!accept(rest, ")")) {
        int64_t extent;
        if (!take_count(rest, &extent))
            return false;
        int64_t *kept = array->shape + (array->dimensions++ > 0);
        if (__builtin_mul_overflow(*kept, extent, kept))
            return false;
        accept(rest, "L"); /* Python 2's long integers */
        if (!accept(rest, ","))
            return accept(rest, ")");
    }
    return true;
}

/* Parses the header's dict, and returns whether it is well formed. For an array of records, whose
 * type is a list of fields, it stops early and gives the type "V". */
static bool take_dict(span rest, numpy_array *array, span *type)
{
    enum { TYPE = 1, ORDER = 2, SHAPE = 4 };
    int seen = 0;
    if (!accept(&rest, "{"))
        return false;
    while (!accept(&rest, "}")) {
        span key;
        int found = 0;
        if (!take_string(&rest, &key) || !accept(&rest, ":"))
            return false;
        if (is_word(key, "descr") && accept(&rest, "[")) {
            *type = span_of("V");
            return true;
        }
        if (is_word(key, "descr")) {
            found = take_string(&rest, type) ? TYPE : 0;
        } else if (is_word(key, "shape")) {
            found = take_shape(&rest, array) ? SHAPE : 0;
        } else if (is_word(key, "fortran_order")) {
            array->is_by_columns = accept(&rest, "True");
            found = array->is_by_columns || accept(&rest, "False") ? ORDER : 0;
        }
        if (!found || (seen & found))
            return false;
        seen |= found;
        accept(&rest, ",");
    }
    accept(&rest, "");
    return seen == (TYPE | ORDER | SHAPE) && rest.length == 0;
}

static bool is_known_width(cell_kind kind, int64_t width)
{
    const bool is_word_size = width == 1 || width == 2 || width == 4 || width == 8;
    switch (kind) {
    case BOOLEANS:
        return width == 1;
    case INTEGERS:
    case UNSIGNED_INTEGERS:
        return is_word_size;
    case FLOATS:
        return (is_word_size && width > 1) || width == sizeof(long double);
    case BYTE_STRINGS:
    case UNICODE_STRINGS:
        return width > 0 && width <= MAX_LINE_BYTES;
    }
    return false;
}

static ndfa_status read_type(ndfa_context *context, span type, numpy_array *array)
{
    span rest = type;
    array->is_big_endian = accept(&rest, ">");
    skip(&rest, rest.length > 0 && is_one_of(*rest.start, "<|="));
    const int letter = rest.length > 0 ? *rest.start : '\0';
    if (letter == 'O')
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} holds pickled Python objects, which are never read, since they can "
                    "run code; save numbers or strings, as with array.astype(str), and a sparse "
                    "matrix with scipy.sparse.save_npz",
                    array->file);
    if (letter == 'V')
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is an array of records; convert it with "
                    "pandas.DataFrame(array).to_csv('edges.csv', index=False)",
                    array->file);
    skip(&rest, rest.length > 0);
    int64_t width;
    array->kind = (cell_kind)letter;
    if (!take_count(&rest, &width) || rest.length > 0 || !is_known_width(array->kind, width))
        return FAIL(
            context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
            "%s{file} has cells of the type '%.*s', which are not real numbers or strings; %s",
            array->file, SHOWN(type),
            letter == 'c' ? "save abs(array) or array.real" : "save array.astype(float)");
    array->width = (size_t)width * (array->kind == UNICODE_STRINGS ? sizeof(uint32_t) : 1);
    return NDFA_OK;
}

ndfa_status ndfa_array_describe(ndfa_context *context, const char *file, span header, size_t size,
                                numpy_array *array)
{
    span type = span_of("");
    *array = (numpy_array){file, .shape = {1, 1}};
    if (!take_dict(span_between(header.start + dict_offset(header.start), span_end(header)), array,
                   &type))
        return bad_header(context, file);
    TRY(read_type(context, type, array));
    size_t bytes;
    if (__builtin_mul_overflow(array->shape[0], array->shape[1], &array->count) ||
        __builtin_mul_overflow(array->count, array->width, &bytes) || bytes > size - header.length)
        return FAIL(context, NDFA_BAD_INPUT, CODE_DAMAGED,
                    "%s{file} is cut short: its header promises %" PRId64 " by %" PRId64
                    " cells, but there are only %zu",
                    file, array->shape[0], array->shape[1], (size - header.length) / array->width);
    if (bytes < size - header.length)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} has %zu bytes after its array; save each array in a file of its own",
                    file, size - header.length - bytes);
    return NDFA_OK;
}

/* Version 1, padded so that the cells start at a multiple of 64 bytes. */
void ndfa_array_write_header(char header[NUMPY_HEADER_BYTES], const char *type, const char *shape)
{
    enum { DICT_AT = LENGTH_AT + 2, DICT_BYTES = NUMPY_HEADER_BYTES - DICT_AT };
    const char preamble[DICT_AT] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, DICT_BYTES, 0};
    memcpy(header, preamble, DICT_AT);
    const int length =
        snprintf(header + DICT_AT, DICT_BYTES,
                 "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", type, shape);
    memset(header + DICT_AT + length, ' ', (size_t)(DICT_BYTES - length));
    header[NUMPY_HEADER_BYTES - 1] = '\n';
}

/* Each width has a memcpy of constant size, which the compiler turns into one load. */
static inline uint64_t load_bits(const char *cell, size_t width, bool is_big_endian)
{
    uint64_t bits = 0;
    if (width == 8)
        memcpy(&bits, cell, 8);
    else if (width == 4)
        memcpy(&bits, cell, 4);
    else if (width == 2)
        memcpy(&bits, cell, 2);
    else
        bits = (unsigned char)*cell;
    return is_big_endian ? __builtin_bswap64(bits) >> (64 - 8 * width) : bits;
}

static inline const char *cell_of(const numpy_array *array, int64_t index)
{
    return array->cells + (size_t)index * array->width;
}

int64_t ndfa_array_integer(const numpy_array *array, int64_t index)
{
    const uint64_t bits = load_bits(cell_of(array, index), array->width, array->is_big_endian);
    const size_t spare = 64 - 8 * array->width;
    return array->kind == INTEGERS ? (int64_t)(bits << spare) >> spare : (int64_t)bits;
}

/* Decodes an IEEE 754 binary16 number. */
static double half_precision(uint64_t bits)
{
    const int exponent = bits >> 10 & 0x1F;
    const int fraction = bits & 0x3FF;
    double magnitude = ldexp(fraction + (exponent > 0 ? 0x400 : 0), MAX(exponent, 1) - 25);
    if (exponent == 0x1F)
        magnitude = fraction ? (double)NAN : HUGE_VAL;
    return bits & 0x8000 ? -magnitude : magnitude;
}

/* NumPy's format does not say which kind of long double it holds, so the machine's own is
 * assumed. */
static double extended_precision(const char *cell, bool is_big_endian)
{
    char bytes[sizeof(long double)];
    long double value;
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = cell[is_big_endian ? sizeof bytes - 1 - i : i];
    memcpy(&value, bytes, sizeof value);
    return (double)value;
}

double ndfa_array_number(const numpy_array *array, int64_t index)
{
    if (array->width > sizeof(double))
        return extended_precision(cell_of(array, index), array->is_big_endian);
    if (array->kind == INTEGERS)
        return (double)ndfa_array_integer(array, index);
    const union {
        uint64_t bits;
        double wide;
        float narrow;
    } cell = {load_bits(cell_of(array, index), array->width, array->is_big_endian)};
    if (array->kind != FLOATS)
        return array->kind == BOOLEANS ? cell.bits != 0 : (double)cell.bits;
    return array->width == 8   ? cell.wide
           : array->width == 4 ? (double)cell.narrow
                               : half_precision(cell.bits);
}

bool ndfa_array_has_id(const numpy_array *array, int64_t index)
{
    if (array->kind != FLOATS)
        return array->kind != BOOLEANS;
    const double value = ndfa_array_number(array, index);
    return isfinite(value) && value == floor(value);
}

/* Writes a numeric id as text. A float with d binary digits is refused from 2^d on, where
 * neighbouring integers round to the same value. */
static ndfa_status write_number(ndfa_context *context, const numpy_array *array, int64_t index,
                                buffer *text)
{
    const int digits = array->width == 2 ? 11 : array->width == 4 ? FLT_MANT_DIG : DBL_MANT_DIG;
    const double value = ndfa_array_number(array, index);
    if (array->kind == FLOATS && !(fabs(value) < ldexp(1, digits)))
        return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NODE,
                    "%s{file}: the id %.17g is too large for a float of %zu bits to keep apart "
                    "from the next; save the ids as integers",
                    array->file, value, 8 * array->width);
    const int64_t id = array->kind == FLOATS ? (int64_t)value : ndfa_array_integer(array, index);
    text->length = (size_t)snprintf(text->bytes, INTEGER_TEXT_BYTES,
                                    array->kind == UNSIGNED_INTEGERS ? "%" PRIu64 : "%" PRId64, id);
    return NDFA_OK;
}

/* Writes a string as UTF-8, without the zeros that pad it to the cell's width. Returns whether it
 * is valid text without NUL. */
static bool write_string(const numpy_array *array, int64_t index, buffer *text)
{
    const char *cell = cell_of(array, index);
    char *end = text->bytes;
    if (array->kind == BYTE_STRINGS)
        end = put_bytes(end, cell, array->width);
    for (size_t at = 0; array->kind == UNICODE_STRINGS && at < array->width; at += 4) {
        const uint64_t code = load_bits(cell + at, 4, array->is_big_endian);
        if (code > 0x10FFFF)
            return false;
        end = ndfa_write_utf8(end, (uint32_t)code);
    }
    while (end > text->bytes && end[-1] == '\0')
        end--;
    *end = '\0';
    text->length = (size_t)(end - text->bytes);
    const char *next = text->bytes;
    for (size_t length = 1; *next && length > 0; next += length)
        length = ndfa_utf8_length(next);
    return next == end;
}

ndfa_status ndfa_array_text(ndfa_context *context, const numpy_array *array, int64_t index,
                            buffer *text)
{
    text->length = 0;
    TRY(make_room_for(context, text, array->width + PADDING));
    if (!holds_strings(array))
        return write_number(context, array, index, text);
    if (!write_string(array, index, text) || text->length == 0 || text->length > MAX_NAME_BYTES)
        return FAIL(
            context, NDFA_BAD_INPUT, CODE_BAD_NODE,
            "%s{file}: string %" PRId64
            " is empty, over the limit of %d bytes, or not Unicode text (bytes must be UTF-8)",
            array->file, index, MAX_NAME_BYTES);
    return NDFA_OK;
}
