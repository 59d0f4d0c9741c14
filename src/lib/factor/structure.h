/* All that the engine knows of a kind of matrix. The folder structures/ has the instances. */
#ifndef TS_FACTOR_STRUCTURE_H
#define TS_FACTOR_STRUCTURE_H

#include "base/matrix.h"
#include "tree/factorization.h"
#include "tree/scaled.h"

struct ts_deflation;
struct ts_factoring;
struct ts_leaf;

/* A caller's matrix, checked, and in the simplest structure that holds it. What that structure has
 * no use for is zero. */
struct ts_problem {
    const struct ts_structure *structure;
    struct ts_tridiagonal t; /* the order, and any diagonals */
    struct ts_band band;     /* without its outer diagonals of zeros */
    struct ts_band mass;     /* likewise a pencil's B, unless that is diagonal; its A is `band` */
    /* A pencil is held as S A S and S B S, where the diagonal S has these entries, and brings B's
     * diagonal to about 1. They multiply the rows of the eigenvectors. */
    const double *row_factor;
    struct {
        double rho;
        const double *z;
        const tristar_factorization
            *base; /* of the matrix that it is added to, or NULL for diag(d) */
    } rank_one;
    bool is_complex;     /* its vectors are */
    bool widened;        /* its vectors are real, and made complex afterwards: see ts_real_form */
    const double *links; /* of a Hermitian matrix P T P^H, with T in t: its complex subdiagonal */
    double twist[2];     /* the phase that P leaves on a ring's corner, unless that is real */
    const tristar_matrix *unsymmetric; /* the caller's D T D^-1, with T in t */
    bool folded;          /* all of the above has its rows in folded order: see base/fold.h */
    struct ts_block copy; /* of a band with corners, in the structure that it is opened as */
    struct ts_block storage;
};

struct ts_structure {
    /* Fills in the factoring's matrix. */
    void (*scale)(const struct ts_problem *problem, struct ts_factoring *factoring);
    /* Creates the factorization with its tree. Without it, that is ts_build_tree's. */
    tristar_status (*build)(const struct ts_problem *problem, struct ts_factoring *factoring);
    /* Tears the matrix at the node's middle. Returns the length of the chain that mends it, or 0 if
     * `arena` has no room. */
    int64_t (*tear)(struct ts_scaled_matrix *matrix, struct ts_node *node, struct ts_arena *arena);
    /* Returns false if it does not converge. */
    bool (*solve_leaf)(const struct ts_factoring *factoring, struct ts_node *node,
                       struct ts_leaf *leaf);
    /* Puts z where deflation looks for it: in the last row of the first child, and in the first row
     * of the second. Without it, z is those rows of Q. */
    void (*find_z)(const struct ts_factoring *factoring, struct ts_node *node);
    void (*deflate)(struct ts_deflation *deflation);

    double chain;    /* the usual length of its chains; for a band, for each diagonal */
    bool recurrence; /* its vectors obey a three-term recurrence, so rows may be filled */
    bool sturm;      /* t is all of it, so it has Sturm counts and twisted factorizations */
    bool singular;   /* its values descend, their squares are the poles, and a leaf has U too */
};

/* Whether its bands, or the vector of its update, are complex. */
static inline bool ts_has_complex_entries(const struct ts_problem *problem)
{
    return problem->band.imaginary || problem->mass.imaginary ||
           (problem->rank_one.z && problem->is_complex);
}

/* A complex matrix that is real but for the phases of its rows has real vectors but for them too.
 * Finding those takes half the work or less. Any other problem stays as it is. The result shares
 * the problem's storage, and is not to be closed. */
static inline struct ts_problem ts_real_form(const struct ts_problem *problem)
{
    struct ts_problem real = *problem;
    if (problem->is_complex && !ts_has_complex_entries(problem) && problem->twist[1] == 0) {
        real.is_complex = false;
        real.widened = true;
    }
    return real;
}

/* Of the band that holds all its entries, or 0 if it is real and tridiagonal. */
static inline int64_t ts_problem_width(const struct ts_problem *problem)
{
    const int64_t width = ts_max(problem->band.width, problem->mass.width);
    return width > 1 || ts_has_complex_entries(problem) ? width : 0;
}

/* The most merges that mend one tear. */
static inline int64_t ts_problem_terms(const struct ts_problem *problem)
{
    return ts_problem_width(problem) > 0 ? problem->band.width + problem->mass.width : 1;
}

/* About how many times the work of a tridiagonal matrix its merges are. */
static inline double ts_problem_chain(const struct ts_problem *problem)
{
    return problem->structure->chain * (double)ts_problem_terms(problem);
}

#endif
