#include "io/choice.h"

#include "base/util.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

static bool same_matrix(const struct matrix *a, const struct matrix *b)
{
    bool same = a->structure == b->structure && a->n == b->n && a->width == b->width &&
                a->lower == b->lower && a->rectangular == b->rectangular;
    for (int64_t i = 0; same && i < matrix_entry_count(a); i++)
        same = a->entries[i] == b->entries[i];
    return same;
}

static bool is_answer(const struct proposal *p)
{
    return p->offer.rank != GUESSED && !p->offer.doubtful;
}

static bool precedes(const struct proposal *a, const struct proposal *b)
{
    return a->offer.rank != b->offer.rank ? a->offer.rank < b->offer.rank
                                          : !*a->dropped && *b->dropped;
}

static void enter(struct choice *c, struct proposal *new)
{
    int place = 0;
    while (place < c->count && !same_matrix(&c->list[place].matrix, &new->matrix))
        place++;
    if (place == MAX_PROPOSALS && new->offer.rank >= c->list[--place].offer.rank) {
        matrix_free(&new->matrix);
        return;
    }
    struct proposal *old = &c->list[place];
    const bool same = place < c->count && same_matrix(&old->matrix, &new->matrix);
    const enum unused rank =
        same && old->offer.rank < new->offer.rank ? old->offer.rank : new->offer.rank;
    const bool stays =
        same && (is_answer(old) != is_answer(new) ? is_answer(old) : old->offer.rank == rank);
    struct proposal kept = stays ? *old : *new;
    matrix_free(stays ? &new->matrix : &old->matrix);
    kept.offer.rank = rank;
    c->count += place == c->count;
    for (; place > 0 && precedes(&kept, &c->list[place - 1]); place--)
        c->list[place] = c->list[place - 1];
    c->list[place] = kept;
}

void choice_add(struct choice *c, struct proposal *new)
{
    if (!(new->offer.last_resort || new->matrix.structure == UNSYMMETRIC))
        enter(c, new);
    else if (is_answer(new) && c->reserve_count < MAX_PROPOSALS)
        c->reserve[c->reserve_count++] = *new;
    else
        matrix_free(&new->matrix);
}

bool choice_has_answer(const struct choice *c)
{
    for (int i = 0; i < c->count; i++)
        if (is_answer(&c->list[i]))
            return true;
    return false;
}

bool choice_fail(struct choice *c, int64_t line, const char *format, ...)
{
    char cause[FAULT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    struct source source = *c->source;
    source.fault = &c->failure;
    return REJECT_AT(&source, line, "%s", cause);
}

/* A guess is advised only for want of anything better, and after the first cause. */
static bool refuse(const struct choice *c)
{
    char ways[FAULT_SIZE] = "";
    const bool guessed = c->count == 0 || c->list->offer.rank == GUESSED;
    int count = 0;
    for (; count < c->count && (guessed || c->list[count].offer.rank != GUESSED); count++) {
        const struct proposal *p = &c->list[count];
        const char *hint = strstr(p->dropped, " (--");
        const int64_t length =
            ts_min((int64_t)strcspn(p->dropped, ";"), hint ? hint - p->dropped : WHAT_SIZE);
        append_text(ways, sizeof ways, "; %s reads %s (order %" PRId64 "%s%.*s)", p->offer.flags,
                    p->offer.what, p->matrix.n, length ? ", " : "", (int)length, p->dropped);
    }
    if (c->failure.outcome == OUTCOME_MEMORY || (c->failure.outcome && guessed))
        return FAIL(c->source->fault, c->failure.outcome, "%s%s", c->failure.message, ways);
    if (c->failure.outcome && !choice_has_answer(c))
        append_text(ways, sizeof ways, "; or else it is damaged: %s", c->failure.message);
    return REJECT_AT(c->source, 0, "%s:%s", count > 1 ? "ambiguous" : "the layout is in doubt",
                     ways + (count > 0));
}

bool choice_decide(struct choice *c, struct matrix *matrix)
{
    const bool answered = choice_has_answer(c);
    for (struct proposal *p = c->reserve; p < c->reserve + c->reserve_count; p++)
        if (answered)
            matrix_free(&p->matrix);
        else
            enter(c, p);
    const struct proposal *best = c->list;
    const bool done = (c->count > 0 && is_answer(best) && c->failure.outcome != OUTCOME_MEMORY &&
                       (c->count == 1 || best[1].offer.rank > best->offer.rank)) ||
                      refuse(c);
    if (done && (!best->offer.stated || *best->dropped))
        fault_note(c->source->fault, "read %s (order %" PRId64 ")%s%s", best->offer.what,
                   best->matrix.n, *best->dropped ? "; " : "", best->dropped);
    if (done)
        *matrix = best->matrix;
    while (c->count > done)
        matrix_free(&c->list[--c->count].matrix);
    return done;
}
