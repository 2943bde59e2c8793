/* Keeps Clp's model in step with the arcs and rows in use, and checks what Clp claims. */
#include "solve/cuts/arc_lp.h"

#include "solve/cuts/tuning.h"

#include <stdlib.h>
#include <string.h>

/* Costs are scaled down to the first figure. Arcs far dearer than a whole plan are cut to the
 * second, which can only weaken a bound. */
#define LARGEST_USEFUL_COST 1e6
#define LARGEST_COST 1e9

/* In the LP's units; a little above Clp's own. */
#define DUAL_TOLERANCE 2e-7

enum { ARC_LP_COEFFICIENT_WORK = 3, ARC_LP_COLUMN_WORK = 3 };

static int32_t lp_row_of(const ArcLp *relaxation, int32_t row) {
    return graph_node_count(relaxation->graph) + row;
}

static int32_t lp_coefficient(const ArcRow *row, LpArc arc) {
    return row_coefficient(row, arc.tail, arc.head) - row->discount[arc.tail];
}

static double lp_cost(const ArcLp *relaxation, LpArc arc) {
    double cost = (double)graph_cost(relaxation->graph, arc.tail, arc.head) * relaxation->scale;
    return fmin(cost, LARGEST_COST);
}

static void set_limits(ArcLp *relaxation, int32_t index, int32_t lower, int32_t upper) {
    const ArcRow *row = relaxation->rows[index];
    lp_set_row_bounds(relaxation->lp, lp_row_of(relaxation, index),
                      (double)(lower - row->discounted), (double)(upper - row->discounted));
}

static void reserve_line(ArcLp *relaxation, int32_t length) {
    RESERVE(relaxation->indexes, relaxation->index_capacity, length);
    RESERVE(relaxation->values, relaxation->value_capacity, length);
    budget_spend(relaxation->budget, (Work)length * ARC_LP_COEFFICIENT_WORK);
}

static void add_arc(ArcLp *relaxation, int32_t tail, int32_t head) {
    uint8_t *state = pricing_state(&relaxation->pricing, tail, head);
    if (*state != ARC_OUTSIDE_LP) {
        return;
    }
    *state = ARC_IN_LP;
    LpArc arc = {tail, head};
    reserve_line(relaxation, relaxation->row_count + 2);
    relaxation->indexes[0] = tail;
    relaxation->indexes[1] = graph_head_node(relaxation->graph, head);
    relaxation->values[0] = relaxation->values[1] = 1;
    int32_t count = 2;
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        relaxation->indexes[count] = lp_row_of(relaxation, r);
        relaxation->values[count] = lp_coefficient(relaxation->rows[r], arc);
        count += relaxation->values[count] != 0;
    }
    /* A finite bound makes every basis dual feasible; one that never binds keeps duals telling. */
    double upper = graph_capacity(relaxation->graph, tail, head) + 1;
    lp_add_column(relaxation->lp, lp_cost(relaxation, arc), 0, upper, count, relaxation->indexes,
                  relaxation->values);
    RESERVE(relaxation->columns, relaxation->column_capacity, relaxation->column_count + 1);
    relaxation->columns[relaxation->column_count++] = arc;
}

void arc_lp_add_arcs(ArcLp *relaxation, const ArcSet *arcs) {
    for (int32_t tail = 0; tail < relaxation->graph->tail_count; tail++) {
        for (int32_t i = arcs->first[tail]; i < arcs->first[tail + 1]; i++) {
            add_arc(relaxation, tail, arcs->items[i]);
        }
    }
}

void arc_lp_add_plan(ArcLp *relaxation, const Plan *plan) {
    TruckFlow flow = truck_flow_of_plan(relaxation->graph, plan);
    for (int32_t m = 0; m < flow.moves.count; m++) {
        add_arc(relaxation, flow.moves.items[m].tail, flow.moves.items[m].head);
    }
    free(flow.moves.items);
}

/* Most arcs at a tail deep inside a block have one coefficient, and the tail's own row can
 * cancel it. Each pass takes off one more wherever most are still positive. */
static void choose_discounts(ArcLp *relaxation, ArcRow *row) {
    const MoveGraph *graph = relaxation->graph;
    int32_t *votes = NEW_ARRAY(int32_t, graph->tail_count);
    memset(row->discount, 0, (size_t)graph->tail_count);
    row->discounted = 0;
    for (bool again = true; again;) {
        for (int32_t c = 0; c < relaxation->column_count; c++) {
            LpArc arc = relaxation->columns[c];
            votes[arc.tail] += lp_coefficient(row, arc) > 0 ? 1 : -1;
        }
        again = false;
        for (int32_t tail = 0; tail < graph->tail_count; tail++) {
            if (votes[tail] > 0) {
                row->discount[tail]++;
                row->discounted += graph->tails[tail].trucks;
                again = row->halved;
            }
            votes[tail] = 0;
        }
        budget_spend(relaxation->budget, (Work)relaxation->column_count * ARC_LP_COEFFICIENT_WORK);
    }
    free(votes);
}

bool arc_lp_add_row(ArcLp *relaxation, ArcRow *row) {
    if (row->in_lp) {
        return false;
    }
    row->in_lp = true;
    row->slack_solves = 0;
    choose_discounts(relaxation, row);
    reserve_line(relaxation, relaxation->column_count + 1);
    int32_t count = 0;
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        relaxation->indexes[count] = c;
        relaxation->values[count] = lp_coefficient(row, relaxation->columns[c]);
        count += relaxation->values[count] != 0;
    }
    /* Its limits are set before each solve. */
    lp_add_row(relaxation->lp, 0, 0, count, relaxation->indexes, relaxation->values);
    RESERVE(relaxation->rows, relaxation->row_capacity, relaxation->row_count + 1);
    relaxation->rows[relaxation->row_count++] = row;
    return true;
}

void arc_lp_drop_slack_rows(ArcLp *relaxation) {
    reserve_line(relaxation, relaxation->row_count);
    int32_t dropped = 0;
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        ArcRow *row = relaxation->rows[r];
        bool needed = row == relaxation->fleet_row || row->lower != row->least ||
                      row->upper != row->most || (row->is_cut && row->slack_solves < CUT_AGE_LIMIT);
        if (needed || !lp_row_is_basic(relaxation->lp, lp_row_of(relaxation, r))) {
            relaxation->rows[r - dropped] = row;
        } else {
            row->in_lp = false;
            relaxation->indexes[dropped++] = lp_row_of(relaxation, r);
        }
    }
    relaxation->row_count -= dropped;
    lp_delete_rows(relaxation->lp, dropped, relaxation->indexes);
}

static void add_fleet(ArcLp *relaxation, FleetRange fleet) {
    const MoveGraph *graph = relaxation->graph;
    ArcRow *row = arc_row_new(graph);
    for (int32_t tail = graph->delivery_count; tail < graph->tail_count; tail++) {
        add_arc(relaxation, tail, graph->tails[tail].end);
        row->at_tail[tail] = row->at_head[graph->tails[tail].end] = 1;
    }
    row->least = graph->problem->vehicle_count - fleet.most;
    row->most = graph->problem->vehicle_count - fleet.least;
    relaxation->fleet_row = arc_row_pool_intern(&relaxation->pool, graph, row);
    arc_lp_add_row(relaxation, relaxation->fleet_row);
}

void arc_lp_init(ArcLp *relaxation, const MoveGraph *graph, FleetRange fleet, Weight cutoff,
                 Budget *budget) {
    /* A power of two, so that whole duals stay whole. */
    int shift = 0;
    frexp((double)min64(graph->dearest, llabs(cutoff)) / LARGEST_USEFUL_COST, &shift);
    *relaxation = (ArcLp){.graph = graph,
                          .budget = budget,
                          .lp = lp_new(),
                          .scale = ldexp(1, -max32(shift, 0)),
                          .bound = -NO_ARC};
    lp_expect_short_solves(relaxation->lp);
    arc_pricing_init(&relaxation->pricing, graph, budget);
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        double trucks = graph_terminal(graph, node)->trucks;
        lp_add_row(relaxation->lp, trucks, trucks, 0, NULL, NULL);
    }
    add_fleet(relaxation, fleet);
}

void arc_lp_free(ArcLp *relaxation) {
    lp_free(relaxation->lp);
    arc_pricing_free(&relaxation->pricing);
    arc_row_pool_free(&relaxation->pool);
    arc_duals_free(&relaxation->duals);
    free(relaxation->rows);
    free(relaxation->columns);
    free(relaxation->indexes);
    free(relaxation->values);
    free(relaxation->support.arcs);
}

static void set_all_limits(ArcLp *relaxation) {
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        set_limits(relaxation, r, relaxation->rows[r]->lower, relaxation->rows[r]->upper);
    }
}

static void read_solution(ArcLp *relaxation) {
    const double *values = lp_values(relaxation->lp);
    relaxation->objective = lp_objective(relaxation->lp) / relaxation->scale;
    relaxation->support.count = 0;
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        if (values[c] > AMOUNT_TOLERANCE) {
            LpArc arc = relaxation->columns[c];
            support_add(&relaxation->support, arc.tail, arc.head, values[c]);
        }
    }
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        ArcRow *row = relaxation->rows[r];
        bool slack = lp_row_is_basic(relaxation->lp, lp_row_of(relaxation, r));
        row->slack_solves = slack ? row->slack_solves + 1 : 0;
    }
    budget_spend(relaxation->budget, (Work)relaxation->column_count * ARC_LP_COLUMN_WORK);
}

static void read_duals(ArcLp *relaxation, bool farkas) {
    const MoveGraph *graph = relaxation->graph;
    const double *lp_dual = lp_duals(relaxation->lp);
    double scale = farkas ? 1 : relaxation->scale;
    ArcDuals *duals = &relaxation->duals;
    arc_duals_free(duals);
    *duals = (ArcDuals){.at_node = NEW_ARRAY(WideWeight, graph_node_count(graph)),
                        .rows = NEW_ARRAY(ArcRowDual, relaxation->row_count),
                        .farkas = farkas};
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        duals->at_node[node] = price_from_double(graph, lp_dual[node] / scale);
    }
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        ArcRow *row = relaxation->rows[r];
        WideWeight value = price_from_double(graph, lp_dual[lp_row_of(relaxation, r)] / scale);
        if (value == 0) {
            continue;
        }
        for (int32_t tail = 0; tail < graph->tail_count; tail++) {
            duals->at_node[tail] -= value * row->discount[tail];
        }
        duals->rows[duals->row_count++] = (ArcRowDual){row, value};
    }
}

/* Prices by the duals last read. ARC_LP_SOLVED means that they prove no cutoff, and that the arcs
 * which they call for have been added. */
static ArcLpStatus price_once(ArcLp *relaxation, Weight cutoff) {
    ArcDuals *duals = &relaxation->duals;
    double tolerance = DUAL_TOLERANCE / (duals->farkas ? 1 : relaxation->scale);
    CandidateList wanted =
        candidate_list_begin(relaxation->graph, ENTERING_PER_TAIL, ENTERING_PER_HEAD);
    bool priced = arc_pricing_bound(&relaxation->pricing, duals,
                                    price_from_double(relaxation->graph, tolerance), &wanted);
    ArcSet entering = candidate_list_finish(&wanted);
    ArcLpStatus result = ARC_LP_FAILED;
    if (priced) {
        Weight bound = price_round_up(duals->bound);
        if (duals->farkas) {
            bound = bound > 0 ? NO_ARC : -NO_ARC;
        }
        relaxation->bound = max64(relaxation->bound, bound);
        result = bound >= cutoff ? ARC_LP_CUT_OFF : ARC_LP_SOLVED;
    }
    if (result == ARC_LP_SOLVED) {
        arc_lp_add_arcs(relaxation, &entering);
    }
    buckets_free(&entering);
    return result;
}

/* Reads the duals of the LP that minimises how far the rows are broken. Clp's own ray is not
 * reliable enough for that. */
static bool read_infeasibility(ArcLp *relaxation) {
    Lp *lp = relaxation->lp;
    unsigned char *basis = lp_copy_basis(lp);
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        lp_set_cost(lp, c, 0);
    }
    int32_t elastic_count = 2 * lp_row_count(lp);
    int32_t *elastic = NEW_ARRAY(int32_t, elastic_count);
    for (int32_t i = 0; i < elastic_count; i++) {
        int32_t row = i / 2;
        elastic[i] = lp_add_column(lp, 1, 0, LP_INFINITY, 1, &row, &(double){i % 2 ? 1 : -1});
    }
    bool solved = lp_solve(lp, LP_DUAL, relaxation->budget) == LP_OPTIMAL;
    if (solved) {
        read_duals(relaxation, true);
    }
    lp_delete_columns(lp, elastic_count, elastic);
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        lp_set_cost(lp, c, lp_cost(relaxation, relaxation->columns[c]));
    }
    lp_restore_basis(lp, basis);
    free(elastic);
    free(basis);
    return solved;
}

/* Solves the LP, with more arcs if it needs them to be feasible. */
static ArcLpStatus solve_feasibly(ArcLp *relaxation, LpMethod method, Weight cutoff) {
    for (;; method = LP_DUAL) {
        LpStatus status = lp_solve(relaxation->lp, method, relaxation->budget);
        if (status == LP_OPTIMAL) {
            read_solution(relaxation);
            return ARC_LP_SOLVED;
        }
        if (status != LP_INFEASIBLE || !read_infeasibility(relaxation)) {
            return ARC_LP_FAILED;
        }
        int32_t columns = relaxation->column_count;
        ArcLpStatus result = price_once(relaxation, cutoff);
        if (result != ARC_LP_SOLVED) {
            return result;
        }
        if (relaxation->column_count == columns) {
            return ARC_LP_FAILED;
        }
    }
}

ArcLpStatus arc_lp_price(ArcLp *relaxation, Weight cutoff) {
    for (;;) {
        int32_t columns = relaxation->column_count;
        read_duals(relaxation, false);
        ArcLpStatus result = price_once(relaxation, cutoff);
        if (result != ARC_LP_SOLVED || relaxation->column_count == columns) {
            return result;
        }
        result = solve_feasibly(relaxation, LP_PRIMAL, cutoff);
        if (result != ARC_LP_SOLVED) {
            return result;
        }
    }
}

ArcLpStatus arc_lp_solve(ArcLp *relaxation, Weight cutoff) {
    relaxation->bound = -NO_ARC;
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        if (relaxation->rows[r]->lower > relaxation->rows[r]->upper) {
            return ARC_LP_CUT_OFF;
        }
    }
    set_all_limits(relaxation);
    ArcLpStatus result = solve_feasibly(relaxation, LP_DUAL, cutoff);
    if (result == ARC_LP_SOLVED &&
        relaxation->objective > (double)(cutoff - 1) + AMOUNT_TOLERANCE) {
        return arc_lp_price(relaxation, cutoff);
    }
    return result;
}

double arc_lp_strong_branch(ArcLp *relaxation, ArcRow *row, int32_t lower, int32_t upper,
                            int32_t most_pivots) {
    int32_t index = 0;
    while (relaxation->rows[index] != row) {
        index++;
    }
    set_all_limits(relaxation);
    unsigned char *basis = lp_copy_basis(relaxation->lp);
    set_limits(relaxation, index, lower, upper);
    LpStatus status = lp_solve_briefly(relaxation->lp, LP_DUAL, most_pivots, relaxation->budget);
    double objective = lp_objective(relaxation->lp) / relaxation->scale;
    lp_restore_basis(relaxation->lp, basis);
    free(basis);
    return status == LP_INFEASIBLE ? INFINITY : objective;
}

void arc_lp_fix_arcs(ArcLp *relaxation, Weight cutoff) {
    arc_pricing_fix(&relaxation->pricing, &relaxation->duals, cutoff);
    reserve_line(relaxation, relaxation->column_count);
    int32_t dropped = 0;
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        LpArc arc = relaxation->columns[c];
        if (*pricing_state(&relaxation->pricing, arc.tail, arc.head) == ARC_FIXED_AT_ZERO) {
            relaxation->indexes[dropped++] = c;
        } else {
            relaxation->columns[c - dropped] = arc;
        }
    }
    relaxation->column_count -= dropped;
    lp_delete_columns(relaxation->lp, dropped, relaxation->indexes);
}
