/* Improves the program by primal-dual hybrid gradient steps.
 *
 * Each variable's step is divided by its number of coefficients (Pock and Chambolle, 2011). Each
 * step is reflected, and then drawn back towards the run's first point by a share that fades (Lu
 * and Yang, 2024). A step costs one pass over the moves, and a run can start from any point. */
#include "solve/depots/move_lp.h"
#include "solve/depots/tuning.h"

#include <math.h>
#include <stdlib.h>

typedef struct GradientRow {
    double price, activity;
    double first_price, step;
    double least, most;
    double *home; /* of its price, in the program */
} GradientRow;

/* A move adds to both its rows. A share takes from both, and adds to its node's. */
typedef struct GradientColumn {
    int32_t exit_row, entry_row;
    double weight, value, first_value;
} GradientColumn;

typedef struct GradientShare {
    GradientColumn column;
    int32_t node_row;
    double most;
    double *home;
} GradientShare;

typedef struct GradientRun {
    GradientRow *rows;
    GradientColumn *moves;
    GradientShare *shares;
    int32_t row_count, move_count, share_count;
    double step_ratio;
} GradientRun;

static int32_t add_row(GradientRun *run, double *price, double least, double most) {
    run->rows[run->row_count] = (GradientRow){*price, 0, *price, 0, least, most, price};
    return run->row_count++;
}

/* Notes the first of the two rows of each of the node's types. */
static void add_node(GradientRun *run, MoveLp *lp, const OpenTrips *open, int32_t node,
                     int32_t *first_row) {
    const TripGraph *graph = lp->graph;
    bool is_yard = node == graph->trip_count;
    int32_t node_row =
        add_row(run, &lp->node_price[node], is_yard ? open->fewest : 1, is_yard ? open->most : 1);
    for (TypeId t = 0; t < graph->type_count; t++) {
        if (open->vehicles[t] == 0 || (!is_yard && !trip_access(graph, t, node)->carries)) {
            continue;
        }
        NodeValues *values = &lp->nodes[typed_node(graph, t, node)];
        int32_t exit_row = add_row(run, &values->exit_price, 0, 0);
        int32_t entry_row = add_row(run, &values->entry_price, 0, 0);
        double weight = is_yard ? (double)graph->instance->types[t].weight : 0;
        first_row[typed_node(graph, t, node)] = exit_row;
        run->shares[run->share_count++] =
            (GradientShare){{exit_row, entry_row, weight, values->share, values->share},
                            node_row,
                            is_yard ? open->vehicles[t] : HUGE_VAL,
                            &values->share};
        run->rows[exit_row].step = run->rows[entry_row].step = 1;
        run->rows[node_row].step++;
    }
}

/* A row's step first counts its coefficients. */
static GradientRun run_new(MoveLp *lp, const OpenTrips *open) {
    const TripGraph *graph = lp->graph;
    int32_t typed = typed_node(graph, graph->type_count, 0);
    GradientRun run = {.rows = NEW_ARRAY(GradientRow, 2 * typed + graph->trip_count + 1),
                       .moves = NEW_ARRAY(GradientColumn, lp->moves.count),
                       .shares = NEW_ARRAY(GradientShare, typed),
                       .move_count = lp->moves.count,
                       .step_ratio = lp->step_ratio};
    int32_t *first_row = NEW_ARRAY(int32_t, typed);
    for (int32_t node = 0; node <= graph->trip_count; node++) {
        if (node == graph->trip_count || open->is_open[node]) {
            add_node(&run, lp, open, node, first_row);
        }
    }
    for (int32_t i = 0; i < run.move_count; i++) {
        const TypedMove *move = &lp->moves.items[i];
        run.moves[i] = (GradientColumn){first_row[typed_node(graph, move->type, move->tail)],
                                        first_row[typed_node(graph, move->type, move->head)] + 1,
                                        (double)move->weight, move->use, move->use};
        run.rows[run.moves[i].exit_row].step++;
        run.rows[run.moves[i].entry_row].step++;
    }
    for (GradientRow *row = run.rows; row < run.rows + run.row_count; row++) {
        row->step = run.step_ratio / fmax(row->step, 1);
    }
    free(first_row);
    return run;
}

/* The next point is a blend of the step's end, its start and the run's first point. */
typedef struct Blend {
    double end, start, first;
} Blend;

/* Unlike fmax() and fmin(), it needs no call. */
static inline double within(double value, double least, double most) {
    value = value > least ? value : least;
    return value < most ? value : most;
}

/* Returns the reflection of its value in `end`. */
static inline double advance(GradientColumn *column, double end, Blend blend) {
    double start = column->value;
    column->value = blend.end * end + blend.start * start + blend.first * column->first_value;
    return 2 * end - start;
}

static void take_step(const GradientRun *run, Blend blend) {
    GradientRow *rows = run->rows;
    double step = 1 / (2 * run->step_ratio);
    for (GradientColumn *move = run->moves; move < run->moves + run->move_count; move++) {
        double reduced = move->weight - rows[move->exit_row].price - rows[move->entry_row].price;
        double end = move->value - step * reduced;
        double reflected = advance(move, (end + fabs(end)) / 2, blend);
        rows[move->exit_row].activity += reflected;
        rows[move->entry_row].activity += reflected;
    }
    step = 1 / (3 * run->step_ratio);
    for (GradientShare *share = run->shares; share < run->shares + run->share_count; share++) {
        GradientColumn *column = &share->column;
        double reduced = column->weight + rows[column->exit_row].price +
                         rows[column->entry_row].price - rows[share->node_row].price;
        double end = column->value - step * reduced;
        double reflected = advance(column, within((end + fabs(end)) / 2, -1, share->most), blend);
        rows[column->exit_row].activity -= reflected;
        rows[column->entry_row].activity -= reflected;
        rows[share->node_row].activity += reflected;
    }
    for (GradientRow *row = rows; row < rows + run->row_count; row++) {
        double end = within(0, row->price + row->step * (row->least - row->activity),
                            row->price + row->step * (row->most - row->activity));
        row->price = blend.end * end + blend.start * row->price + blend.first * row->first_price;
        row->activity = 0;
    }
}

/* Also balances the steps by how far each side has moved. Returns the use that was shifted. */
static double store_run(const GradientRun *run, MoveLp *lp) {
    double shifted = 0;
    double primal = 0;
    double dual = 0;
    for (int32_t i = 0; i < run->move_count; i++) {
        double change = run->moves[i].value - run->moves[i].first_value;
        lp->moves.items[i].use = run->moves[i].value;
        shifted += fabs(change);
        primal += 2 * change * change;
    }
    for (int32_t i = 0; i < run->share_count; i++) {
        *run->shares[i].home = run->shares[i].column.value;
    }
    for (const GradientRow *row = run->rows; row < run->rows + run->row_count; row++) {
        double change = row->price - row->first_price;
        *row->home = row->price;
        dual += change * change * run->step_ratio / row->step;
    }
    if (primal > 0) {
        double usual = FIRST_STEP_RATIO * lp->typical;
        lp->step_ratio = within(sqrt(run->step_ratio * sqrt(dual / primal)),
                                usual / STEP_RATIO_RANGE, usual * STEP_RATIO_RANGE);
    }
    return shifted;
}

bool move_lp_improve(MoveLp *lp, const OpenTrips *open, int32_t steps, Budget *budget) {
    GradientRun run = run_new(lp, open);
    Work work = (Work)run.move_count * MOVE_STEP_WORK + (Work)run.share_count * NODE_STEP_WORK;
    for (int32_t step = 1; step < steps && budget_spend(budget, work); step++) {
        double first = 1.0 / (step + 1);
        take_step(&run, (Blend){2 * (1 - first), first - 1, first});
    }
    take_step(&run, (Blend){1, 0, 0});
    int32_t nodes = run.row_count - 2 * run.share_count;
    bool settled = store_run(&run, lp) < SETTLED_SHIFT * nodes;
    free(run.rows);
    free(run.moves);
    free(run.shares);
    return settled;
}
