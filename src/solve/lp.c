/* Wraps Clp's C interface. It never calls initialSolve, which installs a signal handler, nor sets
 * Clp's time limit, which counts the processor time of every thread. */
#include "solve/lp.h"

#include "haulplan/base/memory.h"

#include <Clp_C_Interface.h>
#include <stdlib.h>

/* What Clp costs, in Work: to start a solve, and for each pivot. */
enum { CLP_START_WORK = 20000, CLP_START_WORK_PER_ROW = 700, CLP_START_WORK_PER_ELEMENT = 50 };
enum { CLP_PIVOT_WORK = 8000, CLP_PIVOT_WORK_PER_ROW = 30, CLP_PIVOT_WORK_PER_ELEMENT = 2 };

/* A restart loses Clp's pricing weights, so slices are as long as the time limit can bear. */
#define SLICE_WORK (30 * WORK_PER_MS)
enum { LP_FEWEST_SLICE_PIVOTS = 20 };

/* A solve that takes this many pivots for each row and column is going in circles. */
enum { LP_MOST_PIVOTS_PER_LINE = 200 };

enum { CLP_OPTIMAL = 0, CLP_INFEASIBLE = 1, CLP_STOPPED = 3 };
enum { CLP_STATUS_BITS = 7, CLP_ALWAYS_PERTURB = 50, CLP_PERTURB_IF_STALLED = 100 };

/* Rows or columns that Clp has not seen yet. */
typedef struct LpPendingLines {
    bool are_rows;
    int32_t count, element_count;
    double *lower, *upper, *cost, *values;
    int32_t *starts, *indexes;
    int32_t lower_capacity, upper_capacity, cost_capacity, value_capacity;
    int32_t start_capacity, index_capacity;
} LpPendingLines;

struct Lp {
    Clp_Simplex *model;
    int32_t row_count, column_count; /* with those pending */
    LpPendingLines pending;
    bool short_solves;
};

Lp *lp_new(void) {
    Lp *lp = NEW_ARRAY(Lp, 1);
    lp->model = Clp_newModel();
    Clp_setLogLevel(lp->model, 0);
    /* Our matrices hold small whole numbers, which scaling would only spoil. */
    Clp_scaling(lp->model, 0);
    const CoinBigIndex no_columns[] = {0};
    Clp_loadProblem(lp->model, 0, 0, no_columns, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    return lp;
}

void lp_free(Lp *lp) {
    if (!lp) {
        return;
    }
    Clp_deleteModel(lp->model);
    free(lp->pending.lower);
    free(lp->pending.upper);
    free(lp->pending.cost);
    free(lp->pending.values);
    free(lp->pending.starts);
    free(lp->pending.indexes);
    free(lp);
}

void lp_expect_short_solves(Lp *lp) { lp->short_solves = true; }

/* Clp's model, brought up to date. */
static Clp_Simplex *model_of(Lp *lp) {
    LpPendingLines *pending = &lp->pending;
    if (pending->count > 0 && pending->are_rows) {
        Clp_addRows(lp->model, pending->count, pending->lower, pending->upper, pending->starts,
                    pending->indexes, pending->values);
    } else if (pending->count > 0) {
        Clp_addColumns(lp->model, pending->count, pending->lower, pending->upper, pending->cost,
                       pending->starts, pending->indexes, pending->values);
    }
    pending->count = pending->element_count = 0;
    return lp->model;
}

static void add_line(Lp *lp, bool is_row, double cost, double lower, double upper, int32_t count,
                     const int32_t *indexes, const double *values) {
    LpPendingLines *pending = &lp->pending;
    if (pending->are_rows != is_row) {
        model_of(lp);
        pending->are_rows = is_row;
    }
    int32_t line = pending->count++;
    int32_t first = pending->element_count;
    RESERVE(pending->lower, pending->lower_capacity, line + 1);
    RESERVE(pending->upper, pending->upper_capacity, line + 1);
    RESERVE(pending->cost, pending->cost_capacity, line + 1);
    RESERVE(pending->starts, pending->start_capacity, line + 2);
    RESERVE(pending->indexes, pending->index_capacity, (int64_t)first + count);
    RESERVE(pending->values, pending->value_capacity, (int64_t)first + count);
    pending->lower[line] = lower;
    pending->upper[line] = upper;
    pending->cost[line] = cost;
    pending->starts[line] = first;
    pending->starts[line + 1] = pending->element_count = first + count;
    for (int32_t i = 0; i < count; i++) {
        pending->indexes[first + i] = indexes[i];
        pending->values[first + i] = values ? values[i] : 1;
    }
}

int32_t lp_add_row(Lp *lp, double lower, double upper, int32_t count, const int32_t *columns,
                   const double *values) {
    add_line(lp, true, 0, lower, upper, count, columns, values);
    return lp->row_count++;
}

int32_t lp_add_column(Lp *lp, double cost, double lower, double upper, int32_t count,
                      const int32_t *rows, const double *values) {
    add_line(lp, false, cost, lower, upper, count, rows, values);
    return lp->column_count++;
}

void lp_delete_rows(Lp *lp, int32_t count, const int32_t *rows) {
    if (count > 0) {
        Clp_deleteRows(model_of(lp), count, rows);
        lp->row_count -= count;
    }
}

void lp_delete_columns(Lp *lp, int32_t count, const int32_t *columns) {
    if (count > 0) {
        Clp_deleteColumns(model_of(lp), count, columns);
        lp->column_count -= count;
    }
}

int32_t lp_row_count(const Lp *lp) { return lp->row_count; }
int32_t lp_column_count(const Lp *lp) { return lp->column_count; }

/* Clp reads these arrays afresh at each solve, so they may be written in place. */
void lp_set_row_bounds(Lp *lp, int32_t row, double lower, double upper) {
    Clp_rowLower(model_of(lp))[row] = lower;
    Clp_rowUpper(lp->model)[row] = upper;
}

void lp_set_column_bounds(Lp *lp, int32_t column, double lower, double upper) {
    Clp_columnLower(model_of(lp))[column] = lower;
    Clp_columnUpper(lp->model)[column] = upper;
}

void lp_set_cost(Lp *lp, int32_t column, double cost) {
    Clp_objective(model_of(lp))[column] = cost;
}

static int run_slice(Clp_Simplex *model, LpMethod method, int32_t pivots, bool perturb) {
    Clp_setMaximumIterations(model, pivots);
    Clp_setPerturbation(model, perturb ? CLP_ALWAYS_PERTURB : CLP_PERTURB_IF_STALLED);
    if (method == LP_DUAL) {
        Clp_dual(model, 0);
    } else {
        Clp_primal(model, 0);
    }
    return Clp_status(model);
}

LpStatus lp_solve_briefly(Lp *lp, LpMethod method, int32_t most_pivots, Budget *budget) {
    Clp_Simplex *model = model_of(lp);
    Work rows = lp->row_count;
    Work columns = lp->column_count;
    Work elements = Clp_getNumElements(model);
    Work start_work =
        CLP_START_WORK + CLP_START_WORK_PER_ROW * rows + CLP_START_WORK_PER_ELEMENT * elements;
    Work pivot_work =
        CLP_PIVOT_WORK + CLP_PIVOT_WORK_PER_ROW * rows + CLP_PIVOT_WORK_PER_ELEMENT * elements;
    int64_t slice = max64(SLICE_WORK / pivot_work, LP_FEWEST_SLICE_PIVOTS);
    int64_t pivots = 0;
    while (pivots < most_pivots && budget_spend(budget, start_work)) {
        int status = run_slice(model, method, (int32_t)min64(slice, most_pivots - pivots),
                               pivots > 0 || !lp->short_solves);
        int32_t made = max32(Clp_numberIterations(model), 1);
        pivots += made;
        budget_spend(budget, made * pivot_work);
        if (status == CLP_OPTIMAL) {
            return LP_OPTIMAL;
        }
        if (status == CLP_INFEASIBLE) {
            return LP_INFEASIBLE;
        }
        if (status != CLP_STOPPED || pivots > LP_MOST_PIVOTS_PER_LINE * (rows + columns)) {
            return LP_FAILED;
        }
    }
    return LP_STOPPED;
}

LpStatus lp_solve(Lp *lp, LpMethod method, Budget *budget) {
    return lp_solve_briefly(lp, method, INT32_MAX, budget);
}

double lp_objective(Lp *lp) { return Clp_objectiveValue(model_of(lp)); }
const double *lp_values(Lp *lp) { return Clp_getColSolution(model_of(lp)); }
const double *lp_duals(Lp *lp) { return Clp_getRowPrice(model_of(lp)); }
const double *lp_reduced_costs(Lp *lp) { return Clp_getReducedCost(model_of(lp)); }

bool lp_row_is_basic(Lp *lp, int32_t row) {
    return Clp_getRowStatus(model_of(lp), row) == LP_BASIC;
}

bool lp_column_is_basic(Lp *lp, int32_t column) {
    return Clp_getColumnStatus(model_of(lp), column) == LP_BASIC;
}

unsigned char *lp_copy_basis(Lp *lp) {
    int32_t lines = lp->column_count + lp->row_count;
    unsigned char *basis = COPY_ARRAY(Clp_statusArray(model_of(lp)), lines);
    for (int32_t i = 0; i < lines; i++) {
        basis[i] &= CLP_STATUS_BITS;
    }
    return basis;
}

void lp_restore_basis(Lp *lp, const unsigned char *basis) { Clp_copyinStatus(model_of(lp), basis); }
