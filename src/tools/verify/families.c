#include "verify/families.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

enum family {
    CLEMENT,
    LEGENDRE,
    LAGUERRE,
    HERMITE,
    TOEPLITZ,
    WILKINSON,
    GLUED,
    RANDOM,
    WELL,
    SLEPIAN,
    FAMILIES
};

static const char *const names[FAMILIES] = {"clement",  "legendre",  "laguerre", "hermite",
                                            "toeplitz", "wilkinson", "glued",    "random",
                                            "well",     "slepian"};

/* "glued" is a row of Wilkinson matrices of order 21, joined by the square root of epsilon. */
enum { GLUED_BLOCK = 21 };
static const double glue = 0x1p-26;

struct row {
    double d, e;
};

const char *family_name(int index)
{
    return index >= 0 && index < FAMILIES ? names[index] : NULL;
}

double random_uniform(uint64_t *state)
{
    return ts_random_uniform((*state)++);
}

/* Row i, counted from 1. */
static struct row family_row(enum family family, double i, double n, uint64_t *state)
{
    switch (family) {
    case CLEMENT:
        return (struct row){0, sqrt(i * (n - i))};
    case LEGENDRE:
        return (struct row){0, (i + 1) / sqrt((2 * i + 1) * (2 * i + 3))};
    case LAGUERRE:
        return (struct row){2 * i + 1, i + 1};
    case HERMITE:
        return (struct row){0, sqrt(i)};
    case TOEPLITZ:
        return (struct row){2, 1};
    case WILKINSON:
        return (struct row){fabs(i - (n + 1) / 2), 1};
    case GLUED: {
        const double place = fmod(i - 1, GLUED_BLOCK) + 1;
        return (struct row){fabs(place - (GLUED_BLOCK + 1) / 2.0), place == GLUED_BLOCK ? glue : 1};
    }
    case WELL: {
        const double inverse_step = (n + 1) / 20;
        const double x = i / inverse_step - 10;
        return (struct row){inverse_step * inverse_step + x * x / 2,
                            -inverse_step * inverse_step / 2};
    }
    case SLEPIAN: {
        const double from_middle = (n + 1) / 2 - i;
        return (struct row){-from_middle * from_middle * cos(8 * M_PI / n), -i * (n - i) / 2};
    }
    default: {
        const double d = random_uniform(state);
        return (struct row){d, random_uniform(state)};
    }
    }
}

double family_entry(int64_t i, int64_t j, int64_t distance)
{
    return (1 + 1 / (double)(i + j + 2)) / sqrt(fmax((double)distance, 1));
}

double family_mass(int64_t i, int64_t j, int64_t width)
{
    return i == j ? 1 + 1 / (double)(4 * (i + 1))
                  : (1 - fabs((double)(i - j)) / (double)(width + 1)) / 2;
}

double family_angle(int64_t distance, bool mass)
{
    return mass ? (double)distance / 2 : distance > 0;
}

double family_stencil(int64_t distance)
{
    return distance == 0 ? 30 : distance == 1 ? -16 : 1;
}

bool family_generate(const char *name, int64_t n, uint64_t seed, double *d, double *e)
{
    int family = 0;
    while (family < FAMILIES && strcmp(name, names[family]) != 0)
        family++;
    if (family == FAMILIES)
        return false;
    uint64_t state = ts_random_bits(seed);
    for (int64_t i = 0; i < n; i++) {
        const struct row row = family_row((enum family)family, (double)(i + 1), (double)n, &state);
        d[i] = row.d;
        e[i] = i + 1 < n ? row.e : 0;
    }
    return true;
}

void family_complete_rule(const char *name, int64_t n, double *d, double *e)
{
    const bool legendre = strcmp(name, names[LEGENDRE]) == 0;
    if (!legendre && strcmp(name, names[LAGUERRE]) != 0)
        return;
    for (int64_t i = 0; i < n; i++) {
        const struct row row =
            family_row(legendre ? LEGENDRE : LAGUERRE, (double)i, (double)n, NULL);
        d[i] = row.d;
        e[i] = i + 1 < n ? row.e : 0;
    }
}
