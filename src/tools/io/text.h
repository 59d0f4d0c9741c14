/* Names and messages as text. */
#ifndef IO_TEXT_H
#define IO_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* What does not fit in `size` bytes is cut off. */
__attribute__((format(printf, 3, 4))) void append_text(char *text, size_t size, const char *format,
                                                       ...);

/* The bytes of the printable UTF-8 character that starts the text, or 0 if none does. */
int printable_length(const char *text);

/* Other bytes become question marks: those of a file or its name must not steer a terminal. */
void make_printable(char *text);

bool has_extension(const char *path, const char *extension);

struct shell_word {
    char text[256];
};

/* Quoted if a shell would take it for more than text. */
struct shell_word shell_word(const char *text);

#endif
