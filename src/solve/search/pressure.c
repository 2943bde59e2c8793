/* A load's price starts at about what serving it costs, and rises while it stays out, until it is
 * worth displacing loads that are easier to place. */
#include "solve/search/pressure.h"

#include <stdlib.h>

/* In multiples of Neighbours.scale. */
#define PRICE_BASE 3
#define PRICE_RISE 0.04 /* for each trial */

#define SURCHARGE_KEPT 0.95 /* from one spell to the next */
#define KNEE_IN_LOADS 0.5
#define TIME_PER_LOADED_TIME 1.5 /* a load also takes the time to reach it */

void pressure_apply(Pressure *pressure, Board *board) {
    const Instance *part = board->part;
    const Neighbours *neighbours = &board->neighbours;
    Weight overhead = board->fleet.standing.weight;
    double duration = 0;
    for (ClassId load = 0; load < part->job_count; load++) {
        overhead -= board_is_seated(board, load) ? part->jobs[load].weight : 0;
        duration += (double)part->jobs[load].span.duration / part->job_count;
    }
    int32_t seated = max32(part->job_count - board->left_out_count, 1);
    pressure->overhead = (double)overhead / seated + PRICE_BASE * neighbours->scale;
    if (!pressure->surcharges) {
        pressure->surcharges = NEW_ARRAY(double, neighbours->kind_count);
    }
    for (int32_t k = 0; k < neighbours->kind_count; k++) {
        pressure->surcharges[k] *= SURCHARGE_KEPT;
    }
    if (part->problem->timed) {
        board->packing = (Packing){neighbours->weight_per_second, 1 + KNEE_IN_LOADS * duration,
                                   (Weight)neighbours->scale};
    }
}

void pressure_free(Pressure *pressure) {
    free(pressure->surcharges);
    *pressure = (Pressure){0};
}

double pressure_on_tours(const Board *board) {
    double added = 0;
    for (const Saved *saved = board->saved; saved < board->saved + board->saved_count; saved++) {
        added += (double)(board_tour_burden(board, &board->fleet.tours[saved->index]) -
                          board_tour_burden(board, &saved->tour));
    }
    return added;
}

static double price_of(const Pressure *pressure, const Board *board, ClassId load) {
    const Job *job = &board->part->jobs[load];
    return (double)job->weight + pressure->overhead +
           board->packing.rate * TIME_PER_LOADED_TIME * (double)job->span.duration +
           pressure->surcharges[board->neighbours.kind_of[load]];
}

double pressure_on_loads(Pressure *pressure, const Board *board) {
    const Neighbours *neighbours = &board->neighbours;
    const ClassId *recalled = board->left_out + board->left_out_count - board->recalled;
    double added = 0;
    for (int32_t i = 0; i < board->pending_count; i++) {
        ClassId load = board->pending[i];
        added += board_is_seated(board, load) ? 0 : price_of(pressure, board, load);
    }
    for (int32_t i = 0; i < board->recalled; i++) {
        added -= price_of(pressure, board, recalled[i]);
    }
    /* That one load of many alike is out says little about their kind. */
    for (int32_t i = 0; i < board->recalled; i++) {
        int32_t k = neighbours->kind_of[recalled[i]];
        pressure->surcharges[k] += PRICE_RISE * neighbours->scale / neighbours->kinds[k].count;
    }
    return added;
}
