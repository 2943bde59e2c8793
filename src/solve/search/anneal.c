/* Accepts or rejects moves by temperature, and decides when a spell begins and ends. */
#include "solve/search/anneal.h"

#include "solve/search/moves.h"
#include "solve/search/tune.h"

#include <math.h>
#include <stdlib.h>

#define EXCHANGES_PER_RUIN ((int)T(20, 30))
#define SPELLS_PER_COOLING ((Work)T(21, 15))
#define REST_AFTER_FAILURE T(22, 1.5)
#define PRICE_RISE T(23, 0.02)
#define PRICE_BASE T(24, 3)
#define LAST_SHRINK T(25, 0.8)

enum { STEP_WORK = 150, NOTE_DIVISOR = 64, LEAST_SPELL_WORK_PER_LOAD = 30000 };

void annealer_init(Annealer *annealer, const Instance *part, uint64_t seed) {
    *annealer = (Annealer){.surcharges = NEW_ARRAY(double, part->job_count),
                           .prices = NEW_ARRAY(double, part->job_count)};
    board_init(&annealer->board, part, seed);
}

static void snapshot_free(Snapshot *snapshot) {
    plan_free(&snapshot->list);
    free(snapshot->standing.left_by_rank);
}

void annealer_free(Annealer *annealer) {
    board_free(&annealer->board);
    snapshot_free(&annealer->best);
    snapshot_free(&annealer->fallback);
    free(annealer->prices);
    free(annealer->surcharges);
    *annealer = (Annealer){0};
}

static void snapshot_take(Snapshot *snapshot, Board *board) {
    fleet_list(&board->fleet, &snapshot->list);
    standing_copy(&snapshot->standing, &board->fleet.standing, board->part);
}

/* A long plan improves too often to be copied each time. */
static void note_best(Annealer *annealer) {
    int32_t loads = annealer->board.part->job_count;
    snapshot_take(&annealer->best, &annealer->board);
    annealer->best_count++;
    annealer->next_note = annealer->done + (Work)loads * loads / NOTE_DIVISOR;
}

static Work spell_length(const Annealer *annealer) {
    Work length = annealer->cooling.length;
    Work least = (Work)annealer->board.part->job_count * LEAST_SPELL_WORK_PER_LOAD;
    return max64(length / SPELLS_PER_COOLING, min64(least, length / 4));
}

static void enter_spell(Annealer *annealer, Spell spell, Work length) {
    annealer->spell = spell;
    annealer->spell_began = annealer->done;
    annealer->spell_ends = annealer->done + length;
    if (spell == SPELL_NONE) {
        annealer->board.fleet.max_used = annealer->board.part->max_vehicles;
    }
    if (spell == SPELL_NONE || spell == SPELL_PROBATION) {
        annealer->board.packing = (Packing){0};
    }
}

void annealer_begin(Annealer *annealer, const Plan *list, Cooling cooling) {
    annealer->cooling = cooling;
    annealer->done = 0;
    enter_spell(annealer, SPELL_NONE, spell_length(annealer) / 2);
    board_load(&annealer->board, list);
    note_best(annealer);
}

static bool is_pressing(const Annealer *annealer) {
    return annealer->spell == SPELL_SERVE || annealer->spell == SPELL_SHRINK;
}

/* At first, leaving a load out costs about what serving it does. */
static void set_prices(Annealer *annealer) {
    Board *board = &annealer->board;
    const Instance *part = board->part;
    double duration = 0;
    for (ClassId load = 0; load < part->job_count; load++) {
        duration += (double)part->jobs[load].span.duration / part->job_count;
    }
    double rate = T(50, 1) * board->neighbours.weight_per_second;
    board->packing = (Packing){rate, 1 + T(51, 0.5) * duration,
                               rate > 0 ? (Weight)(T(52, 1) * board->neighbours.scale) : 0};
    double overhead = (double)board->fleet.standing.weight;
    for (ClassId load = 0; load < part->job_count; load++) {
        overhead -= board_is_seated(board, load) ? (double)part->jobs[load].weight : 0;
    }
    overhead /= max32(part->job_count - board->left_out_count, 1);
    for (int32_t k = 0; k < board->neighbours.kind_count; k++) {
        annealer->surcharges[k] *= T(55, 0.8);
        annealer->prices[k] =
            annealer->surcharges[k] + (double)part->jobs[board->neighbours.kinds[k].first].weight +
            overhead * T(26, 1) +
            rate * T(53, 1.5) * (double)part->jobs[board->neighbours.kinds[k].first].span.duration +
            PRICE_BASE * board->neighbours.scale;
    }
}

/* Of two random tours that cost something to use, the one with fewer loads; or NONE. */
static int32_t choose_tour_to_drop(Board *board) {
    enum { DRAWS = 8 };
    const Fleet *fleet = &board->fleet;
    int32_t chosen = NONE;
    for (int32_t i = 0; i < DRAWS; i++) {
        int32_t t = random_below(&board->random, fleet->tour_count);
        const Tour *tour = &fleet->tours[t];
        bool costly =
            (double)board->part->trucks[tour->type].weight > T(28, 6) * board->neighbours.scale;
        for (int32_t at = 0; costly && at < tour->count; at++) {
            costly = board->part->jobs[tour->gaps[at].next].pinned == NONE;
        }
        if (tour->count > 0 && costly &&
            (chosen == NONE || tour->count < fleet->tours[chosen].count)) {
            chosen = t;
        }
    }
    return chosen;
}

static void begin_spell(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *standing = &board->fleet.standing;
    bool early = (double)annealer->done < LAST_SHRINK * (double)annealer->cooling.length;
    bool shrinks = standing->left == 0 && early && standing->used > 1 && !board->part->wants_all;
    int32_t dropped = shrinks ? choose_tour_to_drop(board) : NONE;
    if (standing->left == 0 && dropped == NONE) {
        enter_spell(annealer, SPELL_NONE, spell_length(annealer));
        return;
    }
    snapshot_take(&annealer->fallback, board);
    set_prices(annealer);
    annealer->pressed_rank = 0;
    if (dropped != NONE) {
        trial_begin(board);
        trial_remove(board, dropped, 0, board->fleet.tours[dropped].count);
        trial_keep(board);
        board->fleet.max_used = standing->used;
    } else if (board_chance(board, 0.5)) {
        while (standing->left_by_rank[annealer->pressed_rank] == 0) {
            annealer->pressed_rank++;
        }
    }
    enter_spell(annealer, dropped == NONE ? SPELL_SERVE : SPELL_SHRINK, spell_length(annealer));
}

static void end_spell(Annealer *annealer) {
    Board *board = &annealer->board;
    Work rest = 0;
    if (annealer->spell == SPELL_SHRINK && T(29, 0) > 0) {
        board->fleet.max_used = board->part->max_vehicles;
        enter_spell(annealer, SPELL_PROBATION, (Work)(T(29, 0) * (double)spell_length(annealer)));
        return;
    }
#ifdef TUNING
    if (T(63, 0))
        __builtin_printf(
            "  %.2f spell %d ends: left %d used %d weight %.1f (fallback %d %d %.1f) T %.2f\n",
            (double)annealer->done / (double)annealer->cooling.length, annealer->spell,
            board->fleet.standing.left, board->fleet.standing.used,
            (double)board->fleet.standing.weight / 1e4, annealer->fallback.standing.left,
            annealer->fallback.standing.used, (double)annealer->fallback.standing.weight / 1e4,
            annealer->temperature / 1e4);
#endif
    if (standing_compare(&board->fleet.standing, &annealer->fallback.standing, board->part) > 0) {
        board_load(board, &annealer->fallback.list);
        rest = (Work)(REST_AFTER_FAILURE * (double)spell_length(annealer));
    } else if (annealer->spell == SPELL_PROBATION &&
               board->fleet.standing.used >= annealer->fallback.standing.used) {
        rest = (Work)(REST_AFTER_FAILURE * (double)spell_length(annealer));
    } else if (annealer->spell == SPELL_SERVE && board->left_out_count > 0) {
        rest = spell_length(annealer);
    }
    enter_spell(annealer, SPELL_NONE, rest);
}

/* Looks at a plan that has just been accepted. */
static void take_note(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *standing = &board->fleet.standing;
    if (standing_compare(standing, &annealer->best.standing, board->part) < 0 &&
        (annealer->done >= annealer->next_note ||
         standing_compare_service(standing, &annealer->best.standing, board->part) < 0)) {
        note_best(annealer);
    }
    if (annealer->spell == SPELL_NONE) {
        return;
    }
    int service = standing_compare_service(standing, &annealer->fallback.standing, board->part);
    if (annealer->spell == SPELL_SERVE && service < 0) {
        snapshot_take(&annealer->fallback, board);
        enter_spell(annealer, SPELL_SERVE, standing->left > 0 ? spell_length(annealer) : 0);
    } else if (annealer->spell == SPELL_SHRINK && service <= 0) {
        enter_spell(annealer, SPELL_PROBATION, spell_length(annealer));
    } else if (annealer->spell == SPELL_PROBATION && service <= 0 &&
               standing->weight < annealer->fallback.standing.weight) {
        annealer->spell_ends = annealer->done;
    }
}

static Weight draw_allowance(Annealer *annealer) {
    double allowance = -annealer->temperature * log(1 - random_unit(&annealer->board.random));
    return (Weight)fmin(allowance, (double)WEIGHT_MAX / 2) + 1;
}

/* While pressing, the plan is judged by its weight plus the prices of what it leaves out. */
static bool is_worth_its_prices(Annealer *annealer, Weight allowance) {
    const Board *board = &annealer->board;
    const Standing *now = &board->fleet.standing;
    const int32_t *kind_of = board->neighbours.kind_of;
    for (int32_t rank = 0; rank < annealer->pressed_rank; rank++) {
        if (now->left_by_rank[rank] > 0) {
            return false;
        }
    }
    double added = 0;
    for (const Saved *saved = board->saved; saved < board->saved + board->saved_count; saved++) {
        const Tour *tour = &board->fleet.tours[saved->index];
        added += (double)(board_burden(board, tour->type, tour_effort(tour)) -
                          board_burden(board, saved->tour.type, tour_effort(&saved->tour)));
    }
    for (int32_t i = 0; i < board->pending_count; i++) {
        ClassId load = board->pending[i];
        added += board_is_seated(board, load) ? 0 : annealer->prices[kind_of[load]];
    }
    for (int32_t i = board->left_out_count - board->recalled; i < board->left_out_count; i++) {
        double *price = &annealer->prices[kind_of[board->left_out[i]]];
        added -= *price;
        double rise = PRICE_RISE * board->neighbours.scale /
                      neighbours_of(&board->neighbours, board->left_out[i])->count;
        *price += rise;
        annealer->surcharges[kind_of[board->left_out[i]]] += rise;
    }
    return now->deserted == 0 &&
           (added < (double)allowance ||
            standing_compare(now, &annealer->fallback.standing, board->part) < 0);
}

static void ruin_and_recreate(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *now = &board->fleet.standing;
    Weight allowance = draw_allowance(annealer);
    bool fully_served =
        now->left == 0 && (!board->part->wants_all || now->used == board->fleet.max_used);
    Weight limit = now->weight + allowance;
    trial_begin(board);
    ruin(board);
    bool accepted = recreate(board, fully_served ? limit : INT64_MAX);
    if (accepted && is_pressing(annealer)) {
        accepted = is_worth_its_prices(annealer, allowance);
    } else if (accepted) {
        int service = standing_compare_service(now, &board->before, board->part);
        accepted = service < 0 || (service == 0 && now->weight < limit);
    }
    if (accepted) {
        trial_keep(board);
        take_note(annealer);
    } else {
        trial_undo(board);
    }
}

static void step(Annealer *annealer) {
    const Cooling *cooling = &annealer->cooling;
    double share = (double)annealer->done / (double)cooling->length;
    annealer->temperature = annealer->board.neighbours.scale * cooling->first *
                            pow(cooling->last / cooling->first, share);
    if (is_pressing(annealer) && T(54, 0) > 0)
        annealer->temperature = T(54, 0) * annealer->board.neighbours.scale;
    if (annealer->done >= annealer->spell_ends) {
        (annealer->spell == SPELL_NONE ? begin_spell : end_spell)(annealer);
    }
    if (board_chance(&annealer->board, T(27, 1)))
        ruin_and_recreate(annealer);
    Weight allowance = draw_allowance(annealer);
    for (int32_t i = 0; i < EXCHANGES_PER_RUIN; i++) {
        if (exchange(&annealer->board, allowance)) {
            take_note(annealer);
            allowance = draw_allowance(annealer);
        }
    }
    annealer->board.fleet.work += STEP_WORK;
}

void annealer_run(Annealer *annealer, Budget *budget, Work until) {
    Board *board = &annealer->board;
    Fleet *fleet = &board->fleet;
    until = min64(until, annealer->cooling.length);
    while (annealer->done < until && fleet_charge(fleet, budget)) {
        if (board->neighbours.ranked_count < board->neighbours.kind_count) {
            fleet->work += neighbours_rank_next(&board->neighbours, board->part, &board->random);
        } else {
            step(annealer);
        }
        annealer->done += fleet->work;
    }
    if (annealer->done >= annealer->cooling.length &&
        standing_compare(&fleet->standing, &annealer->best.standing, board->part) <= 0) {
        note_best(annealer);
    }
    fleet_charge(fleet, budget);
}
