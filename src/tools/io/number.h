/* Numbers as people and programs write them. */
#ifndef IO_NUMBER_H
#define IO_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

struct number {
    double value; /* NaN and infinity are numbers too */
    char mark;    /* its decimal mark: '.', ',' or 0 */
    bool grouped; /* as in 1,234: the mark might as well separate thousands */
};

/* Takes a decimal point or comma, the exponent letters E, D and Q, and Fortran's 1.0-100. */
bool parse_number(const char *text, struct number *number);

/* A number that is whole and not negative, however it is written; huge ones saturate. */
bool parse_count(const char *text, int64_t *count);

/* Whether the text was meant as a number, readable or not, or marks a missing one. */
bool looks_numeric(const char *text);

/* Whether the text is one of the words, in any case. NULL ends their list. */
bool among(const char *text, const char *const *words);

#endif
