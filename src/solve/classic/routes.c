/* Assigns vehicles to single loads, and to cycles opened by the thesis's Methods 1 and 2. */
#include "solve/classic/routes.h"

#include <stdlib.h>

static const LoadClass *load_at(const ClassicDispatch *dispatch, int32_t load) {
    return &dispatch->problem->classes[dispatch->loads[load]];
}

/* What a vehicle adds to a route from `first` to `last`. */
static Weight vehicle_weight(const ClassicDispatch *dispatch, TypeId type, int32_t first,
                             int32_t last) {
    const VehicleSpec *spec = &dispatch->problem->types[type].spec;
    Weight to_end = dispatch_leg(dispatch, load_at(dispatch, last)->destination, spec->end);
    return problem_vehicle_weight(dispatch->problem, spec) + to_end +
           dispatch_leg(dispatch, spec->start, load_at(dispatch, first)->origin);
}

/* Its columns are the vehicles, keyed by type, and then `spare` more with a key of their own. */
static AssignmentMatrix vehicle_matrix(const ClassicDispatch *dispatch, int32_t rows,
                                       int32_t spare) {
    const Problem *problem = dispatch->problem;
    AssignmentMatrix matrix =
        matrix_new(rows, dispatch->vehicle_count + spare, rows, problem->type_count + 1);
    for (int32_t row = 0; row < rows; row++) {
        matrix.row_key[row] = row;
    }
    for (int32_t v = 0; v < matrix.columns; v++) {
        matrix.column_key[v] = v < dispatch->vehicle_count
                                   ? problem->vehicles[dispatch->vehicles[v]].type
                                   : problem->type_count;
    }
    return matrix;
}

static int32_t drop_taken(int32_t *items, int32_t count) {
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++) {
        if (items[i] != NONE) {
            items[kept++] = items[i];
        }
    }
    return kept;
}

/* The other loads go to spare columns, which are kept cheaper than any vehicle so that all fill. */
void dispatch_single_loads(ClassicDispatch *dispatch, int32_t count, Plan *plan, Budget *budget) {
    AssignmentMatrix matrix =
        vehicle_matrix(dispatch, dispatch->load_count, dispatch->load_count - count);
    for (int32_t load = 0; load < dispatch->load_count; load++) {
        for (TypeId type = 0; type < dispatch->problem->type_count; type++) {
            matrix.table[load * matrix.column_keys + type] =
                1 + vehicle_weight(dispatch, type, load, load);
        }
    }
    int32_t *column_of = assign_rows(&matrix, budget);
    for (int32_t load = 0; load < dispatch->load_count; load++) {
        if (column_of[load] < dispatch->vehicle_count) {
            plan_add_route(plan, dispatch->vehicles[column_of[load]], &dispatch->loads[load], 1);
            dispatch->vehicles[column_of[load]] = dispatch->loads[load] = NONE;
        }
    }
    dispatch->load_count = drop_taken(dispatch->loads, dispatch->load_count);
    dispatch->vehicle_count = drop_taken(dispatch->vehicles, dispatch->vehicle_count);
    free(column_of);
    matrix_free(&matrix);
}

/* The load at which a vehicle's route ends, having begun with the next. A missing leg must be the
 * arc that is dropped; among pickups that are equally near, the dearest arc is. */
static int32_t choose_last(const ClassicDispatch *dispatch, const CycleCover *cover,
                           int32_t dearest, TypeId type, CycleOpening opening) {
    const AssignmentMatrix *matrix = cover->matrix;
    if (opening == OPEN_AT_DEAREST_ARC ||
        matrix_at(matrix, dearest, cover->next[dearest]) == dispatch->missing) {
        return dearest;
    }
    int32_t best = dearest;
    Weight least = vehicle_weight(dispatch, type, cover->next[best], best);
    for (int32_t last = cover->next[dearest]; last != dearest; last = cover->next[last]) {
        Weight weight = vehicle_weight(dispatch, type, cover->next[last], last);
        if (weight < least || (weight == least && matrix_at(matrix, last, cover->next[last]) >
                                                      matrix_at(matrix, best, cover->next[best]))) {
            least = weight;
            best = last;
        }
    }
    return best;
}

void dispatch_cycles(const ClassicDispatch *dispatch, const CycleCover *cover, CycleOpening opening,
                     Plan *plan, Budget *budget) {
    AssignmentMatrix matrix = vehicle_matrix(dispatch, cover->cycles, 0);
    int32_t *dearest = NEW_ARRAY(int32_t, cover->cycles);
    for (int32_t load = 0, row = 0; load < dispatch->load_count; load++) {
        if (cover->cycle[load] == load) {
            dearest[row++] = cover_dearest_arc(cover, load);
        }
    }
    for (int32_t row = 0; row < cover->cycles; row++) {
        for (TypeId type = 0; type < dispatch->problem->type_count; type++) {
            int32_t last = choose_last(dispatch, cover, dearest[row], type, opening);
            matrix.table[row * matrix.column_keys + type] =
                vehicle_weight(dispatch, type, cover->next[last], last);
        }
    }
    int32_t *column_of = assign_rows(&matrix, budget);
    ClassId *stops = NEW_ARRAY(ClassId, dispatch->load_count);
    for (int32_t row = 0; row < cover->cycles; row++) {
        int32_t load =
            choose_last(dispatch, cover, dearest[row], matrix.column_key[column_of[row]], opening);
        int32_t length = cover->length[cover->cycle[load]];
        for (int32_t i = 0; i < length; i++) {
            load = cover->next[load];
            stops[i] = dispatch->loads[load];
        }
        plan_add_route(plan, dispatch->vehicles[column_of[row]], stops, length);
    }
    free(stops);
    free(column_of);
    free(dearest);
    matrix_free(&matrix);
}
