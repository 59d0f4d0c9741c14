/* Small random matrices, written in every layout: each is read right, or refused with flags of
 * which one set reads it right. */
#include "io/read.h"
#include "tests/support.h"

enum { LARGEST = 7, MATRICES = 112, CELL = 32 };

/* A form lists its columns, or its rows if `across`: d; e or p, the off-diagonal padded at the end
 * or at the start; i or j, an index from 0 or 1; w, words; or S, the whole matrix. In `head`, a
 * blank stands for the separator, N for the order, and * for labels from 0. */
static const struct form {
    const char *head, *parts;
    bool across;
    int64_t least; /* below this order it is another, customary form */
} forms[] = {
    {"", "de", false, 2},
    {"", "ide", false, 2},
    {"", "jde", false, 2},
    {"N\n", "jde", false, 1},
    {"N\n", "de", false, 2},
    {"A title, of sorts\n", "de", false, 2},
    {"d e\n", "de", false, 1},
    {"e d\n", "ed", false, 1},
    {"# e d\n", "ed", false, 1},
    {"# i beta alpha\n", "jed", false, 1},
    {"d e note\n", "dew", false, 1},
    {"note d e\n", "wde", false, 2},
    {"d e weight\n", "dei", false, 1},
    {"alpha beta\n", "dp", false, 2},
    {"", "dp", false, 2},
    {"sub diag super\n", "pde", false, 2},
    {"a b c\n", "pde", false, 2},
    {"diag sub super\n", "dee", false, 2},
    {"", "pde", false, 3},
    {"", "jpde", false, 3},
    {"V1 V2\n", "de", false, 2},
    {"hopping onsite\n", "ed", false, 2},
    {"*\n", "de", false, 2},
    {" *\n", "ide", false, 2},
    {"", "de", true, 3},
    {"", "ed", true, 3},
    {"", "pd", true, 3},
    {"N\n", "de", true, 4},
    {"", "edp", true, 3},
    {"", "jde", true, 4},
    {"", "S", false, 2},
    {"N\n", "S", false, 3},
    {"", "iS", false, 2},
    {"", "jS", false, 2},
    {"*\n", "S", false, 2},
    {" *\n", "iS", false, 2},
};

struct sample {
    int64_t n;
    double d[LARGEST], e[LARGEST];
    char separator;
    const char *padding;
};

/* Half are of small integers, among which rows look like indices, labels and squares. An end of e
 * that is zero would hide which end is padding, and a zero d at the end which column is e. */
static struct sample draw(uint64_t seed)
{
    static const char *const paddings[] = {"0", "NaN", ""};
    uint64_t state = seed << 8;
    struct sample s = {.n = 1 + (int64_t)(seed % LARGEST), .separator = ", \t;"[seed / 2 % 4]};
    s.padding = paddings[seed / 8 % (s.separator == ',' || s.separator == ';' ? 3 : 2)];
    for (int64_t i = 0; i < s.n; i++) {
        s.d[i] = random_uniform(&state);
        s.e[i] = random_uniform(&state);
        if (seed % 2) {
            s.d[i] = seed % 5 ? floor(2 * s.d[i] + 2) + (i == s.n - 1) : (double)i + 1;
            s.e[i] = floor(2 * s.e[i] + 1);
            s.e[i] += s.e[i] == 0 && (i == 0 || i == s.n - 2) ? 2 : 0;
        }
    }
    s.e[s.n - 1] = 0;
    return s;
}

static void put_cell(FILE *file, const struct sample *s, const char *parts, int64_t k, int64_t i)
{
    const int64_t square = strchr(parts, 'S') ? strchr(parts, 'S') - parts : LARGEST + 1;
    const int part = k < square ? parts[k] : 'S';
    const int64_t j = k - square;
    if ((part == 'e' && i == s->n - 1) || (part == 'p' && i == 0))
        fputs(s->padding, file);
    else if (part == 'w')
        fputs(s->separator == ' ' ? "site" : "a site", file);
    else if (part == 'S')
        fprintf(file, "%.17g", i == j ? s->d[i] : llabs(i - j) == 1 ? s->e[i < j ? i : j] : 0);
    else
        fprintf(file, "%.17g",
                part == 'd'   ? s->d[i]
                : part == 'e' ? s->e[i]
                : part == 'p' ? s->e[i - 1]
                              : (double)(i + (part == 'j')));
}

static void put_form(FILE *file, const struct form *f, const struct sample *s)
{
    const int64_t parts = (int64_t)strlen(f->parts) + (strchr(f->parts, 'S') ? s->n - 1 : 0);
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
    for (int64_t row = 0; row < (f->across ? parts : s->n); row++)
        for (int64_t column = 0; column < width; column++) {
            put_cell(file, s, f->parts, f->across ? row : column, f->across ? column : row);
            fputc(column + 1 < width ? s->separator : '\n', file);
        }
}

enum result { REFUSED, RIGHT, WRONG };

static enum result read_text(char *text, const struct layout *layout, const struct sample *s,
                             struct fault *fault)
{
    struct matrix m;
    FILE *file = fmemopen(text, strlen(text), "r");
    *fault = (struct fault){0};
    const bool read = read_stream(file, "input", layout, 1e9, &m, fault);
    const bool right = read && m.n == s->n && largest_difference(m.n, m.d, s->d) == 0 &&
                       largest_difference(m.n, m.e, s->e) == 0;
    matrix_free(&m);
    fclose(file);
    return right ? RIGHT : read ? WRONG : REFUSED;
}

static struct layout layout_from(const char *flags)
{
    struct layout l = {.skips = strstr(flags, "--skip")};
    const char *picks = strchr(flags, ',');
    l.skip = l.skips ? strtol(strstr(flags, "--skip") + strlen("--skip"), NULL, 10) : 0;
    l.arrangement = strstr(flags, "--square") ? AS_SQUARE
                    : strstr(flags, "--rows") ? IN_ROWS
                                              : IN_COLUMNS;
    l.joins = strstr(flags, "previous") ? JOINS_PREVIOUS
              : strstr(flags, "next")   ? JOINS_NEXT
                                        : JOINS_EITHER;
    if (picks) {
        l.picks[0][0] = picks[-1];
        l.picks[1][0] = picks[1];
    }
    return l;
}

static bool advice_leads_right(char *text, const char *message, const struct sample *s)
{
    bool found = false;
    for (const char *end; (end = strstr(message, " reads ")); message = end + 1) {
        char flags[FAULT_SIZE];
        struct fault fault;
        message = strstr(message, " --");
        snprintf(flags, sizeof flags, "%.*s", (int)(end - message), message);
        const struct layout layout = layout_from(flags);
        const enum result result = read_text(text, &layout, s, &fault);
        EXPECT(result != REFUSED, "%s with%s: %s", text, flags, fault.message);
        found = found || result == RIGHT;
    }
    return found;
}

START_TEST(each_form_is_read_right_or_refused)
{
    int64_t taken = 0;
    for (uint64_t seed = 0; seed < MATRICES; seed++) {
        const struct sample s = draw(seed);
        /* Between blanks, nobody labels columns as pandas does. */
        if (s.n < forms[_i].least ||
            (s.separator == ' ' && strchr(" *", *forms[_i].head) && *forms[_i].head))
            continue;
        char text[(LARGEST + 2) * (LARGEST + 2) * CELL] = "";
        FILE *file = fmemopen(text, sizeof text, "w");
        put_form(file, &forms[_i], &s);
        fclose(file);
        struct fault fault;
        const enum result result = read_text(text, &(struct layout){0}, &s, &fault);
        EXPECT(result != WRONG, "misread:\n%s%s", text, fault.note);
        EXPECT(result == RIGHT || advice_leads_right(text, fault.message, &s),
               "no way to read:\n%s%s", text, fault.message);
        taken++;
    }
    ck_assert_int_gt(taken, MATRICES / 3);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("layouts");
    tcase_add_loop_test(test_case(suite, "all"), each_form_is_read_right_or_refused, 0,
                        COUNT(forms));
    return suite;
}
