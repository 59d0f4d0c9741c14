/* Small random matrices of each structure, written in every layout: each is read right, or refused
 * with flags of which one set reads it right. */
#include "io/read.h"
#include "tests/support.h"

#include <complex.h>

enum { LARGEST = 8, MATRICES = 128, TEXT = 1 << 14 };

enum { REAL = TRIDIAGONAL, CHAIN = TRIDIAGONAL | HERMITIAN, ANY = CHAIN | BANDED | PERIODIC };

/* A form lists its columns, or its rows if `across`:
 *   d          the diagonal
 *   e, f       the first and second subdiagonal, padded at the end
 *   p, q       the same, padded at the start
 *   c          the superdiagonal, padded at the end
 *   i, j       an index from 0 or 1
 *   x, w       a coordinate; words
 *   S, B       the whole matrix; the same with its zeros blank
 *   T, L, U    triplets of both triangles, the lower or the upper one
 * In `head`, a blank stands for the separator, N for the order, and * for labels from 0. */
static const struct form {
    const char *head, *parts;
    unsigned structures;
    int least; /* below this order it is another, customary form */
    bool across;
} forms[] = {
    {"", "de", CHAIN | PERIODIC, 2, false},
    {"", "ide", CHAIN | PERIODIC, 2, false},
    {"", "jde", CHAIN, 2, false},
    {"N\n", "jde", CHAIN | PERIODIC, 1, false},
    {"N\n", "jdp", CHAIN, 2, false},
    {"N\n", "de", CHAIN, 2, false},
    {"N 1\n", "de", CHAIN, 6, false},
    {"N 1\n", "pd", CHAIN, 6, false},
    {"A title, of sorts\n", "de", CHAIN, 2, false},
    {"d e\n", "de", CHAIN | PERIODIC, 1, false},
    {"e d\n", "ed", CHAIN | PERIODIC, 1, false},
    {"# e d\n", "ed", CHAIN, 1, false},
    {"# i beta alpha\n", "jed", CHAIN, 1, false},
    {"d e note\n", "dew", CHAIN, 1, false},
    {"note d e\n", "wde", CHAIN, 2, false},
    {"d e weight\n", "dei", CHAIN, 1, false},
    {"alpha beta\n", "dp", CHAIN, 2, false},
    {"", "dp", CHAIN, 3, false},
    {"", "ed", CHAIN, 3, false},
    {"", "pd", CHAIN, 3, false},
    {"", "xde", CHAIN, 4, false},
    {"sub diag super\n", "pdc", CHAIN | PERIODIC, 2, false},
    {"a b c\n", "pdc", CHAIN, 2, false},
    {"diag sub super\n", "dec", CHAIN, 2, false},
    {"a b c\n", "pdc", PERIODIC, 4, false},
    {"", "pdc", CHAIN | PERIODIC, 3, false},
    {"", "jpdc", CHAIN, 3, false},
    {"V1 V2\n", "de", CHAIN, 2, false},
    {"hopping onsite\n", "ed", CHAIN, 2, false},
    {"*\n", "de", CHAIN, 2, false},
    {" *\n", "ide", CHAIN, 2, false},
    {"", "de", CHAIN, 3, true},
    {"", "ed", CHAIN, 3, true},
    {"", "pd", REAL, 3, true},
    {"", "pd", HERMITIAN, 4, true},
    {"N\n", "de", CHAIN, 4, true},
    {"", "edp", REAL, 3, true},
    {"", "jde", CHAIN, 4, true},
    {"d e f\n", "def", BANDED, 4, false},
    {"e2 e d\n", "qpd", BANDED, 4, false},
    {"d e other\n", "def", BANDED, 4, false},
    {"diag off1 off2\n", "def", BANDED, 4, false},
    {"", "def", BANDED, 4, false},
    {"", "qpd", BANDED, 4, false},
    {"", "def", BANDED, 4, true},
    {"", "qpd", BANDED, 4, true},
    {"N 2\n", "def", BANDED, 6, false},
    {"", "jdef", BANDED, 5, false},
    {"", "qpdef", BANDED, 6, true},
    {"", "S", ANY, 2, false},
    {"N\n", "S", ANY, 3, false},
    {"N N\n", "S", ANY, 3, false},
    {"", "iS", ANY, 2, false},
    {"", "jS", ANY, 2, false},
    {"*\n", "S", ANY, 2, false},
    {" *\n", "iS", ANY, 2, false},
    {"", "B", ANY, 4, false},
    {" *\n", "iB", ANY, 4, false},
    {"i j value\n", "L", ANY, 1, false},
    {"row col data\n", "T", ANY, 1, false},
    {"", "T", ANY, 4, false},
    {"", "L", ANY, 4, false},
    {"N\n", "U", ANY, 4, false},
};

struct sample {
    enum structure structure;
    int64_t n, base;
    double complex a[LARGEST][LARGEST];
    char separator;
    const char *padding;
    int spelling;
};

/* Half are of small integers, among which rows look like indices, labels and squares. An end of e
 * that is zero would hide which end is padding, and a zero d at an end which column is e. */
static struct sample draw(uint64_t seed, enum structure structure, bool is_complex)
{
    static const char *const paddings[] = {"0", "NaN", ""};
    uint64_t state = seed << 8;
    struct sample s = {structure, 1 + (int64_t)(seed / 2 % LARGEST), (int64_t)(seed / 3 % 2),
                       .separator = ", \t;"[seed / 16 % 4], .spelling = (int)(seed % 3)};
    s.padding = paddings[seed % 7 % (s.separator == ',' || s.separator == ';' ? 3 : 2)];
    for (int64_t j = 0; j < s.n; j++)
        for (int64_t i = j; i < s.n; i++) {
            const int64_t k = i - j;
            double complex x = random_uniform(&state);
            if (seed % 2)
                x = k == 0 && seed % 5 == 0 ? (double)i + 1 : floor(2 * creal(x) + 3 - (k == 1));
            x += x == 0 && (j == 0 || i == s.n - 1) ? 2 : 0;
            x += is_complex && (k == 1 || (k > 1 && structure != HERMITIAN))
                     ? I * (1 + random_uniform(&state) / 2)
                     : 0;
            const bool inside =
                k <= 1 + (structure == BANDED) || (structure == PERIODIC && k == s.n - 1);
            s.a[j][i] = conj(s.a[i][j] = inside ? x : 0);
        }
    return s;
}

/* As NumPy, R and Octave write complex numbers. */
static void put_number(FILE *file, const struct sample *s, double complex x)
{
    if (cimag(x) == 0)
        fprintf(file, "%.17g", creal(x));
    else if (s->spelling == 0)
        fprintf(file, "(%.17g%+.17gj)", creal(x), cimag(x));
    else
        fprintf(file, s->spelling == 1 ? "%.17g%+.17gi" : "(%.17g,%.17g)", creal(x), cimag(x));
}

static void put_cell(FILE *file, const struct sample *s, const char *parts, int64_t k, int64_t i)
{
    const int64_t square = (int64_t)strcspn(parts, "SB");
    const char part = parts[k < square ? k : square];
    const int64_t distance = strchr("fq", part) ? 2 : strchr("epc", part) != NULL;
    const int64_t column = strchr("pq", part) ? i - distance : i;
    const int64_t row = column + distance;
    if (part == 'w')
        fputs(s->separator == ' ' ? "site" : "a site", file);
    else if (strchr("ijx", part))
        put_number(file, s, (double)i + (part == 'j' ? 1 : part == 'x' ? 0.5 : 0));
    else if (part == 'S' || (part == 'B' && s->a[i][k - square] != 0))
        put_number(file, s, s->a[i][k - square]);
    else if (part != 'B' && s->structure != PERIODIC && (column < 0 || row >= s->n))
        fputs(s->padding, file);
    else if (part != 'B') {
        const double complex x = s->a[row % s->n][(column + s->n) % s->n];
        put_number(file, s, part == 'c' ? conj(x) : x);
    }
}

static void put_triplets(FILE *file, const struct sample *s, char part)
{
    for (int64_t i = 0; i < s->n; i++)
        for (int64_t j = part == 'U' ? i : 0; j < (part == 'L' ? i + 1 : s->n); j++)
            if (s->a[i][j] != 0) {
                fprintf(file, "%ld%c%ld%c", (long)(i + s->base), s->separator, (long)(j + s->base),
                        s->separator);
                put_number(file, s, s->a[i][j]);
                fputc('\n', file);
            }
}

static void put_form(FILE *file, const struct form *f, const struct sample *s)
{
    const int64_t parts = (int64_t)strlen(f->parts) + (strpbrk(f->parts, "SB") ? s->n - 1 : 0);
    const int64_t width = f->across ? s->n : parts;
    for (const char *c = f->head; *c; c++) {
        for (int64_t k = 0; *c == '*' && k < width - (c > f->head); k++)
            fprintf(file, "%.*s%ld", k > 0, &s->separator, (long)k);
        if (*c == 'N')
            fprintf(file, "%ld", (long)s->n);
        else if (*c != '*')
            fputc(*c == ' ' && *f->head != 'A' && (c == f->head || c[-1] != '#') ? s->separator
                                                                                 : *c,
                  file);
    }
    if (strchr("TLU", *f->parts)) {
        put_triplets(file, s, *f->parts);
        return;
    }
    for (int64_t row = 0; row < (f->across ? parts : s->n); row++)
        for (int64_t column = 0; column < width; column++) {
            put_cell(file, s, f->parts, f->across ? row : column, f->across ? column : row);
            fputc(column + 1 < width ? s->separator : '\n', file);
        }
}

static double complex entry_of(const struct matrix *m, int64_t i, int64_t j)
{
    const tristar_matrix a = matrix_for_vectors(m, false);
    return symmetric_at(&a, i, j) + I * symmetric_part_at(&a, i, j, 1);
}

enum result { REFUSED, RIGHT, WRONG };

/* Flags do not say which triangle a complex e is in. */
static enum result read_text(char *text, struct layout layout, const struct sample *s,
                             struct fault *fault)
{
    struct matrix m;
    FILE *file = fmemopen(text, strlen(text), "r");
    *fault = (struct fault){0};
    layout.periodic = s->structure == PERIODIC;
    const bool read = read_stream(file, "input", &layout, 1e9, &m, fault);
    bool same[2] = {read && m.n == s->n, read && m.n == s->n && layout.arrangement};
    for (int64_t i = 0; m.n == s->n && i < m.n; i++)
        for (int64_t j = 0; j <= i; j++) {
            same[0] = same[0] && entry_of(&m, i, j) == s->a[i][j];
            same[1] = same[1] && entry_of(&m, i, j) == s->a[j][i];
        }
    matrix_free(&m);
    fclose(file);
    return same[0] || same[1] ? RIGHT : read ? WRONG : REFUSED;
}

static struct layout layout_from(const char *flags)
{
    static const char *const names[] = {
        [IN_COLUMNS] = "--columns",   [IN_ROWS] = "--rows",          [AS_SQUARE] = "--square",
        [AS_TRIPLETS] = "--triplets", [LOWER_BAND] = "--band lower", [UPPER_BAND] = "--band upper"};
    struct layout l = {.skips = strstr(flags, "--skip")};
    l.skip = l.skips ? strtol(strstr(flags, "--skip") + strlen("--skip"), NULL, 10) : 0;
    for (int k = IN_COLUMNS; k <= UPPER_BAND; k++)
        l.arrangement = strstr(flags, names[k]) ? (enum arrangement)k : l.arrangement;
    l.joins = strstr(flags, "previous") ? JOINS_PREVIOUS
              : strstr(flags, "next")   ? JOINS_NEXT
                                        : JOINS_EITHER;
    const char *comma = strchr(flags, ',');
    for (int k = 0; comma && (k == 0 || comma[2 * k - 2] == ','); k++)
        l.picks[k][0] = comma[2 * k - 1];
    return l;
}

static bool advice_leads_right(char *text, const char *message, const struct sample *s)
{
    bool found = false;
    for (const char *end; (end = strstr(message, " reads ")); message = end + 1) {
        char flags[FAULT_SIZE];
        struct fault fault;
        const char *start = end;
        while (!strchr(";:", start[-1]))
            start--;
        snprintf(flags, sizeof flags, "%.*s", (int)(end - start), start);
        const enum result result = read_text(text, layout_from(flags), s, &fault);
        EXPECT(result != REFUSED, "%s with%s: %s", text, flags, fault.message);
        found = found || result == RIGHT;
    }
    return found;
}

/* Between blanks, nobody labels columns as pandas does, or leaves cells empty. */
static bool can_write(const struct form *f, const struct sample *s)
{
    const int64_t least = s->structure & (BANDED | PERIODIC) ? 4 : 1;
    return f->structures & s->structure && s->n >= f->least && s->n >= least &&
           !(s->separator == ' ' &&
             ((*f->head && strchr(" *", *f->head)) || strchr(f->parts, 'B')));
}

START_TEST(each_form_is_read_right_or_refused)
{
    int64_t taken = 0;
    static const enum structure structures[] = {TRIDIAGONAL, BANDED, PERIODIC,
                                                HERMITIAN,   BANDED, PERIODIC};
    for (uint64_t seed = 0; seed < 6L * MATRICES; seed++) {
        const bool is_complex = seed % 6 >= 3;
        const struct sample s = draw(seed / 6, structures[seed % 6], is_complex);
        /* Two equal triangles are not Hermitian. */
        if (!can_write(&forms[_i], &s) || (is_complex && strcmp(forms[_i].parts, "qpdef") == 0))
            continue;
        char text[TEXT] = "";
        FILE *file = fmemopen(text, sizeof text, "w");
        put_form(file, &forms[_i], &s);
        fclose(file);
        struct fault fault;
        const enum result result = read_text(text, (struct layout){0}, &s, &fault);
        EXPECT(result != WRONG, "misread:\n%s%s", text, fault.note);
        EXPECT(result == RIGHT || advice_leads_right(text, fault.message, &s),
               "no way to read:\n%s%s", text, fault.message);
        taken++;
    }
    ck_assert_int_gt(taken, MATRICES / 4);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("layouts");
    tcase_add_loop_test(test_case(suite, "all"), each_form_is_read_right_or_refused, 0,
                        COUNT(forms));
    return suite;
}
