/* The one rule that chooses among the readings of an input. A reading that explains every number
 * beats one that does not, and a tie is refused with the flags that decide it. */
#ifndef IO_CHOICE_H
#define IO_CHOICE_H

#include "io/matrix.h"
#include "io/source.h"

enum { MAX_PROPOSALS = 8, FLAGS_SIZE = 160, WHAT_SIZE = 200 };

/* The nonzero numbers that a reading leaves unused. */
enum unused {
    NO_NUMBER,
    EXCUSED, /* by a header or a flag, or as the spare e */
    GUESSED  /* such a reading only serves as advice */
};

/* What a layout says of its reading. */
struct offer {
    char flags[FLAGS_SIZE], what[WHAT_SIZE];
    bool stated;      /* by the file or by flags, so that it needs no note */
    bool spares;      /* it may leave out the spare e */
    enum unused rank; /* an unusual layout counts as if it had left out that much, at least */
    bool doubtful;    /* it is never taken without its flags */
    bool last_resort; /* it counts only if no other reading could be taken */
};

struct proposal {
    struct offer offer;
    struct matrix matrix;

    char dropped[WHAT_SIZE];
};

/* Holds one proposal for each matrix, the best first. */
struct choice {
    const struct source *source;
    int count;
    struct proposal list[MAX_PROPOSALS];
    int reserve_count;
    struct proposal reserve[MAX_PROPOSALS]; /* the last resorts, and the unsymmetric matrices */
    struct fault failure;                   /* of the first reading that did not work */
};

/* Takes over its matrix. */
void choice_add(struct choice *choice, struct proposal *new);

/* Whether it has a reading that could be taken. */
bool choice_has_answer(const struct choice *choice);

/* Records why a reading does not work, and has the value false. */
__attribute__((format(printf, 3, 4))) bool choice_fail(struct choice *choice, int64_t line,
                                                       const char *format, ...);

/* Frees the other proposals. */
bool choice_decide(struct choice *choice, struct matrix *matrix);

#endif
