/* Groups a list of loads as the batch's own were grouped. */
#include "solve/sizing/cut.h"

#include "haulplan/model/outcome.h"
#include "haulplan/rules/features.h"
#include "haulplan/rules/rates.h"
#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

void load_list_add_rest(LoadList *loads, const Sizes *sizes, int32_t order, double carried,
                        double size) {
    const SizedOrder *sized = &sizes->orders[order];
    int32_t count = (int32_t)fmin(loads_for(sized, carried, size), MOST_LOADS_IN_CUT);
    for (int32_t i = 0; i < count && loads->count < MOST_LOADS_IN_CUT; i++) {
        double rest = rest_of(sized, carried + i * size);
        if (rest > 0) {
            load_list_add(loads, order, fmin(size, rest));
        }
    }
}

/* Grouping takes a load's terms from its order. So while it runs, each order that has a carrier has
 * a twin without one, for the loads that are too large. Those come last, since the carrier takes
 * their quantity if the fleet does not. */
static Order *orders_with_twins(const Sizes *sizes, bool carriers, Arena *arena) {
    const Problem *original = sizes->problem;
    Order *orders = NEW_ARRAY(Order, 2 * original->order_count);
    for (int32_t o = 0; o < original->order_count; o++) {
        Order *twin = &orders[original->order_count + o];
        orders[o] = *twin = original->orders[o];
        if (sizes->orders[o].has_carrier) {
            OrderTerms *terms = arena_zeroed(arena, 1, sizeof *terms);
            *terms = *twin->terms;
            terms->carrier_cost = UNKNOWN;
            twin->terms = terms;
            twin->priority = INT64_MIN;
            orders[o] = carriers ? orders[o] : *twin;
        }
    }
    return orders;
}

/* The tables are merged already, and whether legs need minutes is a matter of the whole batch. */
static void finish_like(Problem *problem, const Problem *original) {
    problem->classes = NULL;
    problem->class_count = problem->rank_count = problem->table_count = 0;
    problem_finish(problem);
    problem->table_count = original->table_count;
    problem->timed = original->timed;
    problem_note_features(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        load->weight = weigh_haul(problem, load, load->leg);
    }
}

/* Until now, a load's number is its place in the list. */
static ClassId *number_loads(Problem *problem, const LoadList *list) {
    ClassId *class_of = NEW_ARRAY(ClassId, list->count);
    int32_t *numbers = NEW_ARRAY(int32_t, list->count);
    int32_t *last_number = NEW_ARRAY(int32_t, problem->order_count);
    for (int32_t i = 0; i < list->count; i++) {
        numbers[i] = ++last_number[list->items[i].order];
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        Load *first = &problem->loads[problem->classes[c].first_load];
        for (Load *load = first; load < first + problem->classes[c].count; load++) {
            int32_t listed = load->number;
            class_of[listed] = c;
            *load = (Load){list->items[listed].order, numbers[listed], load->quantity};
        }
    }
    free(numbers);
    free(last_number);
    return class_of;
}

CutProblem cut_problem_new(const Sizes *sizes, const LoadList *loads, bool carriers) {
    const Problem *original = sizes->problem;
    Problem *problem = COPY_ARRAY(original, 1);
    problem->arena = (Arena){0};
    problem->sizings = NULL;
    problem->baseline_count = 0;
    problem->vehicles = COPY_ARRAY(original->vehicles, original->vehicle_count);
    problem->orders = orders_with_twins(sizes, carriers, &problem->arena);
    problem->loads = NEW_ARRAY(Load, loads->count);
    problem->load_count = loads->count;
    for (int32_t i = 0; i < loads->count; i++) {
        Load load = loads->items[i];
        const SizedOrder *order = &sizes->orders[load.order];
        bool twin = order->has_carrier && !order->chained && load.quantity > order->full_load;
        problem->loads[i] = (Load){load.order + (twin ? original->order_count : 0), i,
                                   order->has_quantity ? load.quantity : NAN};
    }
    finish_like(problem, original);
    free(problem->orders);
    problem->orders = original->orders;
    return (CutProblem){problem, number_loads(problem, loads)};
}

void cut_problem_free(CutProblem *cut) {
    recut_free(cut->problem);
    free(cut->class_of);
}
