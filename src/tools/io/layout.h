/* What the user says of an input's layout. What is zero is left to the file to tell. */
#ifndef IO_LAYOUT_H
#define IO_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

enum { PICK_SIZE = 128, MOST_PICKS = 17 };

enum arrangement {
    ANY_ARRANGEMENT,
    IN_COLUMNS,
    IN_ROWS,
    AS_SQUARE,
    AS_TRIPLETS,
    LOWER_BAND,
    UPPER_BAND
};

/* Which row the e beside d_i joins to row i. */
enum joins { JOINS_EITHER, JOINS_NEXT, JOINS_PREVIOUS };

struct layout {
    enum arrangement arrangement;
    enum joins joins;
    char picks[MOST_PICKS][PICK_SIZE]; /* of d, e and further diagonals: names, or numbers from 1 */
    bool periodic;          /* the e that is otherwise unused joins the last row to the first */
    bool bidiagonal, lower; /* the matrix is not symmetric; its e is below d */
    bool tridiagonal;       /* no other matrix will do */
    bool symmetric;         /* an unsymmetric one will not */
    char decimal_mark;
    bool skips;               /* exactly `skip` lines, so that no other is in doubt */
    int64_t skip, take;       /* `take` rows of numbers */
    const char *member;       /* of an archive */
    const char *off_diagonal; /* the file of e, if the input holds d alone */
    /* It is one of a pencil's two files. They share these flags, so one may have no use for them.
     */
    bool paired;
    bool may_be_diagonal; /* a single column is a diagonal matrix */
};

#endif
