#include "io/number.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 1200 }; /* every double's exact decimal form is shorter */

static const char digits[] = "0123456789";
static locale_t plain_locale;

static void create_locale(void)
{
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

bool among(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

static const char *past_sign(const char *text)
{
    return text + (*text == '+' || *text == '-');
}

static bool is_special(const char *text)
{
    return among(past_sign(text), (const char *const[]){"nan", "inf", "infinity", NULL});
}

/* What follows the exponent's letter, or NULL if `text` is no exponent. Fortran drops the letter to
 * make room for a third digit, and only then. */
static const char *exponent_of(const char *text, bool after_mark)
{
    const bool lettered = strchr("eEdDqQ", *text) != NULL;
    const char *first = past_sign(text + lettered);
    const size_t count = strspn(first, digits);
    if (count == 0 || first[count] || (!lettered && (!after_mark || first == text || count != 3)))
        return NULL;
    return text + lettered;
}

bool parse_number(const char *text, struct number *number)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_locale);
    *number = (struct number){0};
    if (is_special(text)) {
        number->value = strtod_l(text, NULL, plain_locale);
        return true;
    }
    const char *first = past_sign(text);
    const size_t whole = strspn(first, digits);
    const bool marked = first[whole] == '.' || first[whole] == ',';
    const size_t fraction = marked ? strspn(first + whole + 1, digits) : 0;
    const char *end = first + whole + marked + fraction;
    const char *exponent = *end ? exponent_of(end, marked) : "0";
    if (whole + fraction == 0 || !exponent || strlen(text) > LONGEST_NUMBER)
        return false;
    char plain[LONGEST_NUMBER + 3];
    char *next = mempcpy(plain, text, (size_t)(end - text));
    *next++ = 'e';
    memcpy(next, exponent, strlen(exponent) + 1);
    if (marked) {
        number->mark = first[whole];
        plain[first + whole - text] = '.';
    }
    number->grouped = fraction == 3 && !*end && whole >= 1 && whole <= 3 && *first != '0';
    number->value = strtod_l(plain, NULL, plain_locale);
    return true;
}

bool split_complex(const char *text, char parts[2][PART_LENGTH])
{
    const int opened = *text == '(';
    int end = (int)strlen(text += opened);
    end -= opened && end > 0 && text[end - 1] == ')';
    end -= end > 2 && strncmp(text + end - 2, "im", 2) == 0;
    if (--end < 1 || end >= PART_LENGTH || !strchr("ijJ", text[end]))
        return false;
    int sign = end - 1;
    while (sign > 0 && (!strchr("+-", text[sign]) || strchr("eEdD", text[sign - 1])))
        sign--;
    snprintf(parts[0], PART_LENGTH, "%.*s", sign ? sign : 1, sign ? text : "0");
    snprintf(parts[1], PART_LENGTH, "%.*s", end - sign, text + sign);
    return true;
}

bool parse_count(const char *text, int64_t *count)
{
    struct number number;
    if (!parse_number(text, &number) || !(number.value >= 0) || isinf(number.value) ||
        number.value != floor(number.value))
        return false;
    *count = number.value < 0x1p62 ? (int64_t)number.value : INT64_C(1) << 62;
    return true;
}

bool looks_numeric(const char *text)
{
    static const char *const missing[] = {"na", "n/a", "null", "none", "missing", "?", "-", NULL};
    const char *first = past_sign(text + (*text == '(' && strstr(text, "j)")));
    first += *first == '.' || *first == ',';
    return strspn(first, digits) > 0 || *text == '#' || is_special(text) || among(text, missing);
}
