/* Numbers to and from text, exactly, and whatever the locale. */
#ifndef NDFA_IO_DECIMAL_H
#define NDFA_IO_DECIMAL_H

#include "core/span.h"

#include <stdint.h>

static const double POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Reads up to eight digits at once (Lemire 2021), and returns how many. Eight bytes must be
 * readable. */
static inline int scan_digits(const char *text, uint64_t *value)
{
    uint64_t bytes;
    memcpy(&bytes, text, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    bytes ^= 0x3030303030303030;
    const uint64_t others = ((bytes + 0x7676767676767676) | bytes) & 0x8080808080808080;
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    bytes = count ? bytes << (64 - 8 * count) : 0;
    bytes = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FF;
    bytes = (bytes * 100 + (bytes >> 16)) & 0x0000FFFF0000FFFF;
    *value = (bytes * 10000 + (bytes >> 32)) & 0xFFFFFFFF;
    return count;
}

/* Reads an id that can stand for its own text: up to nine digits, with no leading zero. Returns its
 * end, or NULL. */
static inline const char *scan_plain_id(const char *text, int32_t *id)
{
    uint64_t value;
    int count = scan_digits(text, &value);
    if (count == 0 || (text[0] == '0' && count > 1))
        return NULL;
    if (count == 8 && is_digit(text[8]))
        value = 10 * value + (uint64_t)(text[count++] - '0');
    *id = (int32_t)value;
    return text + count;
}

/* Reads a decimal number, correctly rounded, from padded text. Returns its end, or NULL. */
const char *ndfa_scan_number(const char *text, char decimal_mark, double *value);

/* The same for a whole cell, which must be finite. `decimal_mark` is 0 to accept a point or a
 * comma; otherwise the other mark may group thousands. */
bool ndfa_parse_number(span cell, char decimal_mark, double *value);

static inline bool is_number(span cell)
{
    double unused;
    return ndfa_parse_number(cell, 0, &unused);
}

/* A whole cell of digits, with a value below 10¹⁸. */
bool ndfa_parse_count(span cell, int64_t *count);

enum { NUMBER_BYTES = 32 };

/* Writes a short text that reads back as the same double, without a NUL. Returns its end. */
char *ndfa_write_number(char *text, double value);

#endif
