/* libFuzzer's entry: whatever the bytes, a reader gives a finite matrix or a message. */
#include "io/read.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const double memory = 1 << 24;
    static const struct layout layouts[] = {
        {0},
        {.arrangement = IN_COLUMNS, .picks = {"d", "3"}, .decimal_mark = ','},
        {.arrangement = IN_COLUMNS, .picks = {"2", "1"}, .joins = JOINS_PREVIOUS, .take = 3},
        {.arrangement = IN_ROWS, .picks = {"d", "e"}, .decimal_mark = '.'},
        {.arrangement = IN_ROWS, .picks = {"3", "1"}, .skips = true, .skip = 1},
        {.arrangement = AS_SQUARE, .member = "d"},
        {.bidiagonal = true},
        {.periodic = true},
        {.arrangement = IN_COLUMNS, .picks = {"1", "2", "f"}, .periodic = true},
        {.arrangement = AS_TRIPLETS, .tridiagonal = true},
        {.arrangement = LOWER_BAND},
        {.paired = true, .may_be_diagonal = true},
        {.arrangement = UPPER_BAND, .bidiagonal = true}};
    /* The size picks one, so that any file is a seed. */
    const struct layout *layout = &layouts[size % 19 < 13 ? size % 19 : 0];
    FILE *file = fmemopen((void *)data, size, "rb");
    if (!file)
        return 0;
    struct matrix m;
    struct fault fault = {0};
    bool sound = read_stream(file, "input", layout, memory, &m, &fault)
                     ? m.structure & (BANDED | PERIODIC) || m.n == 0 || m.e[m.n - 1] == 0 ||
                           (m.structure == BIDIAGONAL && m.rectangular)
                     : fault.outcome != OUTCOME_OK && *fault.message && !m.entries;
    for (int64_t i = 0; m.entries && i < matrix_entry_count(&m); i++)
        sound = sound && isfinite(m.entries[i]);
    if (!sound)
        abort();
    matrix_free(&m);
    fclose(file);
    return 0;
}
