/* Cuts the orders as the baseline's own vehicles would carry them. */
#include "solve/sizing/sizing.h"

#include "solve/studies.h"

#include <math.h>
#include <stdlib.h>

/* What the baseline does with one order. */
typedef struct BaselineOrder {
    double held; /* by all its rows together */
    int32_t loads;
    double planned; /* by the plan and its carriers */
} BaselineOrder;

static double size_of_row(const Sizes *sizes, const BaselineRow *row, int32_t o) {
    const SizedOrder *order = &sizes->orders[o];
    return row->vehicle == NONE
               ? fmin(order->full_load, order->quantity)
               : size_on_vehicle(order, &sizes->problem->vehicles[row->vehicle].spec);
}

/* Gives each row a load of its own, until its order has as many as the planner could make. A row
 * beyond those repeats the last. */
static LoadList list_row_loads(const Sizes *sizes, BaselineRow *rows, BaselineOrder *orders) {
    const Problem *problem = sizes->problem;
    LoadList loads = {0};
    for (BaselineRow *row = rows; row < rows + problem->baseline_count; row++) {
        int32_t o = find_order(problem, row->order_id);
        if (o == NONE) {
            continue;
        }
        if (orders[o].loads <
            loads_for(&sizes->orders[o], 0, smallest_size(sizes, &sizes->orders[o]))) {
            load_list_add(&loads, o, size_of_row(sizes, row, o));
            orders[o].held += size_of_row(sizes, row, o);
            orders[o].loads++;
        }
        row->load_number = orders[o].loads;
    }
    return loads;
}

void price_baseline_by_vehicle(const Problem *problem, Outcome *outcome) {
    if (problem->baseline_count == 0) {
        return;
    }
    Sizes sizes = sizes_of(problem);
    BaselineRow *rows = COPY_ARRAY(problem->baseline, problem->baseline_count);
    BaselineOrder *orders = NEW_ARRAY(BaselineOrder, problem->order_count);
    LoadList loads = list_row_loads(&sizes, rows, orders);
    for (const Load *load = outcome->recut->loads;
         load < outcome->recut->loads + outcome->recut->load_count; load++) {
        orders[load->order].planned += isnan(load->quantity) ? 1 : load->quantity;
    }
    bool same_service = true;
    for (int32_t o = 0; o < problem->order_count; o++) {
        double rest = rest_of(&sizes.orders[o], orders[o].held);
        same_service &= rest == rest_of(&sizes.orders[o], orders[o].planned);
        if (rest > 0) {
            load_list_add(&loads, o, rest);
        }
    }
    CutProblem cut = cut_problem_new(&sizes, &loads, true);
    cut.problem->baseline = rows;
    cut.problem->baseline_count = problem->baseline_count;
    if (problem_totals_fit(cut.problem)) {
        price_baseline_of_other_cut(cut.problem, same_service, outcome);
    }
    cut_problem_free(&cut);
    free(loads.items);
    free(orders);
    free(rows);
    sizes_free(&sizes);
}
