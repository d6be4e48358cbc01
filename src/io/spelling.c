/* Names are taken as typed, so two spellings that look alike on a screen are two nodes. This file
 * warns of the differences that editors and operating systems introduce unnoticed. */
#include "io/spelling.h"

#include "io/stream/decimal.h"

#include <math.h>

/* Only names of fewer bytes are checked for invisible spaces, so that a copy fits on the stack. */
enum { LONGEST_CHECKED = 256 };

/* Copies the name with no-break spaces made plain, and zero-width spaces left out. */
static span plain_spelling(span name, char plain[LONGEST_CHECKED])
{
    size_t length = 0;
    for (const char *byte = name.start; *byte && length < LONGEST_CHECKED;) {
        const bool no_break = strncmp(byte, "\xC2\xA0", 2) == 0;
        const bool no_width = strncmp(byte, "\xE2\x80\x8B", 3) == 0;
        if (!no_width)
            plain[length++] = (char)(no_break ? ' ' : *byte);
        byte += no_width ? 3 : no_break ? 2 : 1;
    }
    return (span){plain, length};
}

/* Whether the name has a no-break or zero-width space, and its plain spelling is also a node. */
static bool has_twin(const dictionary *known, span name)
{
    char plain[LONGEST_CHECKED];
    int32_t twin = NO_NODE;
    const span spelling = plain_spelling(name, plain);
    if (name.length < LONGEST_CHECKED && !same_text(spelling, name))
        ndfa_dictionary_find(known, &spelling, 1, &twin);
    return twin != NO_NODE;
}

/* pandas writes 7 as 7.0 in a column that has a gap, and R writes 100000 as 1e+05. */
static void warn_of_number_twins(ndfa_context *context, const dictionary *known)
{
    for (int32_t node = 0; node < known->names.count; node++) {
        const span name = name_at(&known->names, node);
        double value;
        if (!is_digit(*name.start) || !(ends_with(name, ".0") || span_holds(name, '+')) ||
            !ndfa_parse_number(name, '.', &value) || value != floor(value))
            continue;
        char digits[NUMBER_BYTES];
        const span plain = span_between(digits, ndfa_write_number(digits, value));
        int32_t twin;
        ndfa_dictionary_find(known, &plain, 1, &twin);
        if (twin != NO_NODE && twin != node) {
            ndfa_warn(context, CODE_SIMILAR_NAMES,
                      "ids are names, so %.*s and %.*s are different nodes", SHOWN(plain),
                      SHOWN(name));
            return;
        }
    }
}

void ndfa_warn_of_spellings(ndfa_context *context, const dictionary *known)
{
    span twin = {0};
    span composed = {0};
    span combining = {0};
    for (int32_t node = 0; node < known->names.count; node++) {
        const span name = name_at(&known->names, node);
        for (const char *byte = name.start; *byte; byte++) {
            if (!(*byte & 0x80))
                continue;
            /* In UTF-8, C2 and E2 begin the two invisible spaces, C3 begins Latin-1's accented
             * letters, and CC begins the common combining accents. */
            if (!twin.start && (*byte == '\xC2' || *byte == '\xE2') && has_twin(known, name))
                twin = name;
            if (*byte == '\xC3')
                composed = name;
            if (*byte == '\xCC' && byte > name.start && is_letter(byte[-1]))
                combining = name;
        }
    }
    warn_of_number_twins(context, known);
    if (twin.start)
        ndfa_warn(context, CODE_SIMILAR_NAMES,
                  "'%.*s' is two nodes, since one spelling has a no-break or zero-width space",
                  SHOWN(twin));
    if (composed.start && combining.start)
        ndfa_warn(context, CODE_SIMILAR_NAMES,
                  "accents are spelt in two ways, joined to the letter in '%.*s' and apart in "
                  "'%.*s'; a name spelt in both ways is two nodes",
                  SHOWN(composed), SHOWN(combining));
}
