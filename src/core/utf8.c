#include "core/utf8.h"

size_t ndfa_utf8_length(const char *text)
{
    static const uint32_t smallest_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 0;
    const size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const int surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest_of_length[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

char *ndfa_write_utf8(char *text, uint32_t code)
{
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *text++ = (char)(more ? 0xFF80U >> more | code >> 6 * more : code);
    for (int i = more - 1; i >= 0; i--)
        *text++ = (char)(0x80 | (code >> 6 * i & 0x3F));
    return text;
}

void ndfa_make_printable(char *text)
{
    while (*text) {
        const size_t length = ndfa_utf8_length(text);
        if (*text == '\t')
            *text++ = ' ';
        else if (length == 0 || control_length(text))
            *text++ = '?';
        else
            text += length;
    }
}
