#include "io/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void append_text(char *text, size_t size, const char *format, ...)
{
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

int printable_length(const char *text)
{
    static const unsigned least[] = {0, 0, 0xa0, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (*bytes < 0xc0 || *bytes > 0xf4)
        return *bytes >= ' ' && *bytes <= '~';
    const int length = *bytes < 0xe0 ? 2 : *bytes < 0xf0 ? 3 : 4;
    unsigned code = *bytes & 0x7fU >> length;
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[length] || code > 0x10ffff || surrogate || (code | 1) == 0xffff ? 0
                                                                                        : length;
}

void make_printable(char *text)
{
    for (; *text; text += printable_length(text))
        if (!printable_length(text))
            *text = '?';
}

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

struct shell_word shell_word(const char *text)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_./:+-";
    struct shell_word word = {""};
    const char *quote = *text && !text[strspn(text, plain)] ? "" : "'";
    append_text(word.text, sizeof word.text, "%s", quote);
    for (; *text && strlen(word.text) + 6 < sizeof word.text; text++)
        append_text(word.text, sizeof word.text, *text == '\'' ? "'\\%c'" : "%c", *text);
    append_text(word.text, sizeof word.text, "%s", quote);
    return word;
}
