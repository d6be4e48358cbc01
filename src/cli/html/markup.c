#include "cli/html/markup.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

__attribute__((format(printf, 1, 2))) static phrase phrase_of(const char *format, ...)
{
    phrase result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

phrase count_of(double count)
{
    const phrase digits = phrase_of("%.0f", count);
    phrase result = {""};
    char *next = result.text;
    for (const char *digit = digits.text; *digit; digit++) {
        if (digit > digits.text && strlen(digit) % 3 == 0)
            *next++ = ',';
        *next++ = *digit;
    }
    return result;
}

phrase counted(double count, const char *noun)
{
    const int length = (int)strlen(noun);
    const bool ends_in_y = noun[length - 1] == 'y';
    return count == 1 ? phrase_of("1 %s", noun)
                      : phrase_of("%s %.*s%s", count_of(count).text, length - ends_in_y, noun,
                                  ends_in_y ? "ies" : "s");
}

phrase weight_of(double weight)
{
    /* Between these sizes a weight is written as a whole number. A smaller one would lose digits
     * that matter, and a larger one would be too long. */
    static const double LEAST_IN_FULL = 100, TOO_LARGE_IN_FULL = 1e10;
    const double size = fabs(weight);
    return phrase_of("%s%s", weight < 0 ? "−" : "",
                     size >= LEAST_IN_FULL && size < TOO_LARGE_IN_FULL
                         ? count_of(round(size)).text
                         : phrase_of("%.3g", size).text);
}

phrase score_of(double score, int decimals)
{
    return phrase_of("%s%.*f", score <= -0.5 * pow(10, -decimals) ? "−" : "", decimals,
                     fabs(score));
}

/* Rounding never gives 0% or 100%: a share near either gets a decimal, or "under" or "over". */
phrase percentage_of(double part, double whole)
{
    const double percent = 100 * (part / whole);
    const double rounding = 1e-9; /* a share this close to 100% is taken for the whole */
    if (!isfinite(percent))
        return phrase_of("–");
    if (percent > 0 && percent < 0.05)
        return phrase_of("under 0.1%%");
    if (percent >= 99.95 && percent < 100 - rounding)
        return phrase_of("over 99.9%%");
    const int decimals = (percent > 0 && percent < 9.95) || (percent > 99 && percent < 99.95);
    return phrase_of("%.*f%%", decimals, percent);
}

static bool continues_character(char byte)
{
    return (byte & 0xC0) == 0x80;
}

static int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += !continues_character(*text);
    return count;
}

phrase id_of(const ndfa_label_names *ids, int32_t label, int longest)
{
    const char *id = ndfa_label_name(ids, label);
    if (!id)
        return phrase_of("%d", label);
    phrase result = {""};
    char *next = result.text;
    const char *last_start = result.text + sizeof result.text - sizeof "&#39;…";
    int left = count_characters(id) > longest ? longest - 1 : longest;
    for (; *id && (continues_character(*id) || (left-- > 0 && next <= last_start)); id++)
        if (strchr("<>&\"'", *id))
            next += snprintf(next, sizeof "&#39;", "&#%d;", *id);
        else
            *next++ = (char)((unsigned char)*id < ' ' ? '?' : *id);
    if (*id)
        memcpy(next, "…", sizeof "…");
    return result;
}

int axis_id_length(const ndfa_label_names *ids, int32_t count)
{
    int longest = 0;
    for (int32_t label = 0; label < count; label++) {
        const int length = count_characters(id_of(ids, label, ID_ON_AXIS).text);
        longest = length > longest ? length : longest;
    }
    return longest < ID_ON_AXIS ? longest : ID_ON_AXIS;
}

/* The first six colours are from the palette of Okabe and Ito (2008), which colour-blind readers
 * can tell apart, and the next three are after Tol (2012). The later ones step round the hues by
 * the golden angle, at three lightnesses, so only colours with nearby indices are sure to differ.
 */
phrase colour_of(int32_t index)
{
    /* These keep every channel well within 0 to 255, so that no colour is near black or white. */
    enum { LEAST_LIGHTNESS = 135, LIGHTNESS_STEP = 18, CHROMA = 62 };
    static const char *const distinct[] = {"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9",
                                           "#d55e00", "#6655bb", "#ddcc33", "#aa4466"};
    if (index < 0)
        return phrase_of("#a8adb4");
    if ((size_t)index < sizeof distinct / sizeof *distinct)
        return phrase_of("%s", distinct[index]);
    int channels[3];
    for (int channel = 0; channel < 3; channel++)
        channels[channel] = (int)(LEAST_LIGHTNESS + LIGHTNESS_STEP * (index % 3) +
                                  CHROMA * cos(2.39996 * index + 2 * M_PI * channel / 3));
    return phrase_of("#%02x%02x%02x", channels[0], channels[1], channels[2]);
}

void put_escaped(FILE *page, const char *text, size_t longest)
{
    enum { MOST_CONTINUATION_BYTES = 3 };
    size_t i = 0;
    for (; text[i] && i < longest + MOST_CONTINUATION_BYTES; i++) {
        if (i >= longest && !continues_character(text[i]))
            break;
        if (strchr("<>&\"'", text[i]))
            fprintf(page, "&#%d;", text[i]);
        else
            fputc((unsigned char)text[i] < ' ' ? '?' : text[i], page);
    }
    fputs(text[i] ? "…" : "", page);
}

void open_figure(FILE *page, const char *id, const char *title)
{
    fprintf(page, "<figure id='%s'><h2>%s</h2>\n", id, title);
}

void open_svg(FILE *page, int width, int height, const char *description)
{
    fprintf(page, "<svg viewBox='0 0 %d %d' role='img' aria-label='%s'>", width, height,
            description);
}

void open_caption(FILE *page)
{
    fputs("\n<figcaption>", page);
}

void close_figure(FILE *page)
{
    fputs("</figcaption></figure>\n", page);
}
