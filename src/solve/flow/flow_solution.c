/* Reads a flow as a traffic, also when the budget has cut it short. */
#include "solve/flow/relaxation.h"

#include <stdlib.h>

/* Trucks that have yet to leave each tail and to reach each head. */
static int32_t *count_unmoved(const Terminals *terminals, const FlowSolution *relaxed) {
    const Layout *layout = &terminals->layout;
    int32_t *unmoved = NEW_ARRAY(int32_t, layout->tail_count + layout->head_count);
    for (ClassId c = 0; c < relaxed->flow.problem->class_count; c++) {
        unmoved[layout->delivery_of[c]] += relaxed->carried[c];
        unmoved[layout->tail_count + layout->pickup_of[c]] += relaxed->carried[c];
    }
    for (int32_t start = layout->delivery_count; start < layout->tail_count; start++) {
        unmoved[start] = terminals->tails[start].trucks;
    }
    for (int32_t m = 0; m < relaxed->flow.moves.count; m++) {
        EmptyMove move = relaxed->flow.moves.items[m];
        unmoved[move.tail] -= move.trucks;
        unmoved[layout->tail_count + move.head] -= move.trucks;
    }
    return unmoved;
}

static void add_move(const Terminals *terminals, FlowSolution *relaxed, EmptyMove move) {
    const Layout *layout = &terminals->layout;
    Weight weight = terminals_move_weight(terminals, relaxed->flow.problem, move.tail, move.head);
    if (move.trucks > 0 && weight < WEIGHT_MAX) {
        moves_add(&relaxed->flow.moves, move.tail, move.head, move.trucks);
        relaxed->weight += weight * move.trucks;
        if (move.tail >= layout->delivery_count && move.head < layout->pickup_count) {
            relaxed->vehicles += move.trucks;
        }
    }
}

/* A flow that was cut short leaves some pickups without trucks. They take any that are left, in
 * order, vehicles first, so that there is a plan. The vehicles still unmoved are idle. */
static void move_the_rest(const FlowRelaxation *relaxation, FlowSolution *relaxed) {
    const Terminals *terminals = &relaxation->terminals;
    const Layout *layout = &terminals->layout;
    int32_t *unmoved = count_unmoved(terminals, relaxed);
    int32_t *wanted = unmoved + layout->tail_count;
    for (int32_t tail = layout->tail_count - 1, head = 0;
         tail >= 0 && head < layout->pickup_count;) {
        int32_t ready = unmoved[tail];
        if (tail >= layout->delivery_count) {
            ready = min32(ready, relaxation->fleet - relaxed->vehicles);
        }
        int32_t trucks = max32(min32(ready, wanted[head]), 0);
        add_move(terminals, relaxed, (EmptyMove){tail, head, trucks});
        unmoved[tail] -= trucks;
        wanted[head] -= trucks;
        tail -= ready <= trucks;
        head += wanted[head] <= 0;
    }
    for (int32_t start = layout->delivery_count; start < layout->tail_count; start++) {
        add_move(terminals, relaxed,
                 (EmptyMove){start, terminals->tails[start].end, unmoved[start]});
    }
    free(unmoved);
}

FlowSolution flow_solution_read(const FlowRelaxation *relaxation, const Problem *problem) {
    const Layout *layout = &relaxation->terminals.layout;
    int32_t *carried = NEW_ARRAY(int32_t, problem->class_count);
    FlowSolution relaxed = {.flow = {problem, *layout, carried}, .carried = carried};
    ArcFlow *arcs = simplex_flows(relaxation->simplex);
    bool skips = relaxation->first_priced > relaxation->first_skip;
    for (ClassId c = 0; c < problem->class_count; c++) {
        carried[c] = problem->classes[c].count;
        carried[c] -= skips ? arcs[relaxation->first_skip + c].flow : 0;
        relaxed.weight += carried[c] * problem->classes[c].weight;
    }
    for (int32_t a = relaxation->first_priced; a < simplex_arc_count(relaxation->simplex); a++) {
        EmptyMove move = {arcs[a].from, arcs[a].to - layout->tail_count, arcs[a].flow};
        if (move.tail >= layout->tail_count) {
            continue; /* supply that was moved in the yard */
        }
        if (move.tail >= layout->delivery_count) {
            move.trucks = min32(move.trucks, relaxation->fleet - relaxed.vehicles);
        }
        moves_add(&relaxed.candidates, move.tail, move.head, 0);
        if (move.trucks > 0) {
            add_move(&relaxation->terminals, &relaxed, move);
        }
    }
    free(arcs);
    move_the_rest(relaxation, &relaxed);
    return relaxed;
}

void flow_solution_free(FlowSolution *relaxed) {
    free(relaxed->flow.moves.items);
    free(relaxed->carried);
    free(relaxed->candidates.items);
}
