/* Numbers as people and programs write them. */
#ifndef IO_NUMBER_H
#define IO_NUMBER_H

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

struct number {
    double value; /* NaN and infinity are numbers too */
    char mark;    /* its decimal mark: '.', ',' or 0 */
    bool grouped; /* as in 1,234: the mark might as well separate thousands */
};

/* Unlike a sum, it keeps an infinite part apart from the other. */
static inline double complex complex_of(double real, double imaginary)
{
    return (union {
               double parts[2];
               double complex whole;
           }){{real, imaginary}}
        .whole;
}

/* Takes a decimal point or comma, the exponent letters E, D and Q, and Fortran's 1.0-100. */
bool parse_number(const char *text, struct number *number);

enum { PART_LENGTH = 400 };

/* The two parts of 1+2i, (1+2j), 2im and the like. Returns false if the text has no such form. */
bool split_complex(const char *text, char parts[2][PART_LENGTH]);

/* A number that is whole and not negative, however it is written; huge ones saturate. */
bool parse_count(const char *text, int64_t *count);

/* Whether the text was meant as a number, readable or not, or marks a missing one. */
bool looks_numeric(const char *text);

/* Whether the text is one of the words, in any case. NULL ends their list. */
bool among(const char *text, const char *const *words);

#endif
