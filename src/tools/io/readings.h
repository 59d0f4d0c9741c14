/* The ways in which one input can be read. Each that works is kept; if they give one matrix it is
 * taken, and if they give several the input is refused with the flags that pick each. */
#ifndef IO_READINGS_H
#define IO_READINGS_H

#include "io/grid.h"
#include "io/matrix.h"

enum { MAX_READINGS = 6, FLAGS_SIZE = 96, WHAT_SIZE = 160 };

/* How a reading is told to the user. */
struct offer {
    char flags[FLAGS_SIZE], what[WHAT_SIZE];
    bool stated;   /* by the file or by flags, so that it needs no note */
    bool doubtful; /* never taken without its flags */
    bool yields;   /* to a reading offered before it, with a note */
    bool lower;    /* by the name of e, if the matrix is bidiagonal */
    int64_t order; /* that the file states, or -1 */
};

struct reading {
    struct offer offer;
    struct matrix matrix;
    char dropped[WHAT_SIZE];
};

struct readings {
    const struct source *source;
    int count;
    struct reading list[MAX_READINGS];
    struct fault failure; /* of the first that did not work */
};

/* Of the matrix that n rows of d and e stand for. */
struct matrix table_shape(const struct layout *layout, int64_t n);

/* e has as many entries as d, or one fewer. */
void offer_pair(struct readings *r, struct offer offer, struct vector d, struct vector e);

/* The two off-diagonals must agree. The flags are those that pick d and `e`. */
void offer_triple(struct readings *r, struct offer offer, struct vector mirror, struct vector d,
                  struct vector e);

/* From its first column. */
void offer_square(struct readings *r, struct offer offer, struct vector column);

/* Records why a reading does not work. */
__attribute__((format(printf, 3, 4))) void readings_fail(struct readings *r, int64_t line,
                                                         const char *format, ...);

/* Frees the readings. */
bool readings_decide(struct readings *r, struct matrix *matrix);

#endif
