/* A linear program to minimise, on COIN-OR Clp: quiet, warm-started and obedient to a Budget.
 *
 * Its answers are floating point and may be slightly wrong, so a proof must be rebuilt from the
 * duals. Keep costs within about 1e-3 to 1e7. Use Clp from one thread at a time. */
#ifndef HAULPLAN_SOLVE_LP_H
#define HAULPLAN_SOLVE_LP_H

#include "haulplan/solve/budget.h"

#include <float.h>

#define LP_INFINITY DBL_MAX

typedef struct Lp Lp;

typedef enum LpMethod {
    LP_DUAL,  /* after adding rows or tightening bounds */
    LP_PRIMAL /* after adding columns or changing costs */
} LpMethod;

typedef enum LpStatus {
    LP_OPTIMAL,
    LP_INFEASIBLE,
    LP_STOPPED, /* by the budget or the limit on pivots; solving again resumes */
    LP_FAILED   /* unbounded, or in numerical trouble */
} LpStatus;

Lp *lp_new(void);
void lp_free(Lp *lp);

/* Perturbs only solves that run long. That pays where most take a few pivots, as in a tree. */
void lp_expect_short_solves(Lp *lp);

/* These return the new index. `values` may be NULL for all ones, and no index may repeat. A run of
 * rows, or of columns, reaches Clp in one piece, so adding them one by one is cheap. */
int32_t lp_add_row(Lp *lp, double lower, double upper, int32_t count, const int32_t *columns,
                   const double *values);
int32_t lp_add_column(Lp *lp, double cost, double lower, double upper, int32_t count,
                      const int32_t *rows, const double *values);

/* The rest keep their order and close ranks. The start stays warm if the rows were slack (basic)
 * and the columns were not basic. */
void lp_delete_rows(Lp *lp, int32_t count, const int32_t *rows);
void lp_delete_columns(Lp *lp, int32_t count, const int32_t *columns);

int32_t lp_row_count(const Lp *lp);
int32_t lp_column_count(const Lp *lp);

void lp_set_row_bounds(Lp *lp, int32_t row, double lower, double upper);
void lp_set_column_bounds(Lp *lp, int32_t column, double lower, double upper);
void lp_set_cost(Lp *lp, int32_t column, double cost);

/* Solves from the last basis, in slices that are charged to the budget by counted pivots. */
LpStatus lp_solve(Lp *lp, LpMethod method, Budget *budget);
/* The same, but it stops after `most_pivots`. */
LpStatus lp_solve_briefly(Lp *lp, LpMethod method, int32_t most_pivots, Budget *budget);

/* Results of the last solve, good until the program is changed. A column's reduced cost is its cost
 * less the sum of its values times their rows' duals. */
double lp_objective(Lp *lp);
const double *lp_values(Lp *lp);
const double *lp_duals(Lp *lp);
const double *lp_reduced_costs(Lp *lp);
bool lp_row_is_basic(Lp *lp, int32_t row);
bool lp_column_is_basic(Lp *lp, int32_t column);

/* A basis has a status for each column and then each row, and fits a program of the same shape. The
 * caller frees a copy. */
enum { LP_BASIC = 1, LP_AT_LOWER = 3 };
unsigned char *lp_copy_basis(Lp *lp);
void lp_restore_basis(Lp *lp, const unsigned char *basis);

#endif
