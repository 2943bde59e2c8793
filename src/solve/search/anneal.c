/* Accepts or rejects moves by temperature, and decides when a spell begins and ends. */
#include "solve/search/anneal.h"

#include "solve/search/moves.h"

#include <math.h>
#include <stdlib.h>

/* A spell may begin until this share of the cooling has passed. */
#define LAST_SHRINK 0.6
#define LAST_PACK 0.85

#define PACK_RATE 4 /* times the usual charge for time, since weight hardly matters */

/* In spells of the usual length. */
#define SERVE_DURATION 3
#define REST_AT_FIRST 0.5
#define REST_AFTER_FAILURE 1.5
#define REST_WHILE_LEFT_OUT 0.3

/* A vehicle that weighs less than this many times the scale comes and goes by ordinary moves. */
#define COSTLY_VEHICLE 6

/* With more than this share of the loads left out, they are unlikely ever to fit all. */
#define NEARLY_ALL_SHARE 0.04
#define UNLIKELY_SPELL_CHANCE 0.15

enum {
    EXCHANGES_PER_RUIN = 22,
    SPELLS_PER_COOLING = 15,
    LEAST_SPELL_WORK_PER_LOAD = 30000,
    FEWEST_SPELLS_PER_COOLING = 4,
    TOURS_DRAWN = 8,
    STEP_WORK = 150,
    NOTE_DIVISOR = 64,
};

void annealer_init(Annealer *annealer, const Instance *part, uint64_t seed) {
    *annealer = (Annealer){0};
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
    pressure_free(&annealer->pressure);
    *annealer = (Annealer){0};
}

static void snapshot_take(Snapshot *snapshot, Board *board) {
    fleet_list(&board->fleet, &snapshot->list);
    standing_copy(&snapshot->standing, &board->fleet.standing, board->part);
}

/* These are negative if the board's plan is better. */
static int compare_to(const Board *board, const Standing *other) {
    return standing_compare(&board->fleet.standing, other, board->part);
}

static int compare_service_to(const Board *board, const Standing *other) {
    return standing_compare_service(&board->fleet.standing, other, board->part);
}

/* A large plan improves too often to be copied each time. */
static void note_best(Annealer *annealer) {
    int32_t loads = annealer->board.part->job_count;
    snapshot_take(&annealer->best, &annealer->board);
    annealer->best_count++;
    annealer->next_note = annealer->done + (Work)loads * loads / NOTE_DIVISOR;
}

static double share_done(const Annealer *annealer) {
    return (double)annealer->done / (double)annealer->cooling.length;
}

/* `duration` is in spells of the usual length. */
static void enter_spell(Annealer *annealer, Spell spell, double duration) {
    Board *board = &annealer->board;
    Work length = annealer->cooling.length;
    Work least = (Work)board->part->job_count * LEAST_SPELL_WORK_PER_LOAD;
    Work usual =
        max64(length / SPELLS_PER_COOLING, min64(least, length / FEWEST_SPELLS_PER_COOLING));
    annealer->spell = spell;
    annealer->spell_ends = annealer->done + (Work)(duration * (double)usual);
    if (spell == SPELL_NONE) {
        board->fleet.max_used = board->part->max_vehicles;
    }
    if (spell == SPELL_NONE || spell == SPELL_PROBATION) {
        board->packing = (Packing){0};
    }
}

void annealer_begin(Annealer *annealer, const Plan *list, Cooling cooling) {
    annealer->cooling = cooling;
    annealer->done = 0;
    enter_spell(annealer, SPELL_NONE, REST_AT_FIRST);
    board_load(&annealer->board, list);
    note_best(annealer);
}

static bool is_worth_dropping(const Board *board, const Tour *tour) {
    for (int32_t at = 0; at < tour->count; at++) {
        if (board->part->jobs[tour->gaps[at].next].pinned != NONE) {
            return false;
        }
    }
    double weight = (double)board->part->trucks[tour->type].weight;
    return tour->count > 0 && weight > COSTLY_VEHICLE * board->neighbours.scale;
}

/* The shortest of a few random tours, or NONE. */
static int32_t choose_tour_to_drop(Board *board) {
    const Tour *tours = board->fleet.tours;
    int32_t chosen = NONE;
    for (int32_t i = 0; i < TOURS_DRAWN; i++) {
        int32_t t = random_below(&board->random, board->fleet.tour_count);
        if (is_worth_dropping(board, &tours[t]) &&
            (chosen == NONE || tours[t].count < tours[chosen].count)) {
            chosen = t;
        }
    }
    return chosen;
}

static double duration_of(Spell spell) { return spell == SPELL_SERVE ? SERVE_DURATION : 1; }

static void begin_pressing(Annealer *annealer, Spell spell) {
    snapshot_take(&annealer->fallback, &annealer->board);
    pressure_apply(&annealer->pressure, &annealer->board);
    annealer->pressed_rank = 0;
    if (spell == SPELL_PACK) {
        annealer->board.packing.rate *= PACK_RATE;
    }
    enter_spell(annealer, spell, duration_of(spell));
}

static void begin_shrinking(Annealer *annealer) {
    Board *board = &annealer->board;
    bool may_shrink = share_done(annealer) < LAST_SHRINK && board->fleet.standing.used > 1 &&
                      !board->part->wants_all;
    int32_t dropped = may_shrink ? choose_tour_to_drop(board) : NONE;
    if (dropped == NONE) {
        enter_spell(annealer, SPELL_NONE, 1);
        return;
    }
    begin_pressing(annealer, SPELL_SHRINK);
    trial_begin(board);
    trial_remove(board, dropped, 0, board->fleet.tours[dropped].count);
    trial_keep(board);
    board->fleet.max_used = board->fleet.standing.used;
}

static void begin_serving(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *standing = &board->fleet.standing;
    bool nearly_all = standing->left <= 1 + NEARLY_ALL_SHARE * board->part->job_count;
    bool packs =
        board_chance(board, nearly_all ? UNLIKELY_SPELL_CHANCE : 1 - UNLIKELY_SPELL_CHANCE);
    if (!nearly_all && share_done(annealer) > LAST_PACK) {
        enter_spell(annealer, SPELL_NONE, 1);
        return;
    }
    begin_pressing(annealer, packs ? SPELL_PACK : SPELL_SERVE);
    if (!nearly_all || board_chance(board, 0.5)) {
        while (standing->left_by_rank[annealer->pressed_rank] == 0) {
            annealer->pressed_rank++;
        }
    }
}

static void end_spell(Annealer *annealer) {
    Board *board = &annealer->board;
    bool failed = compare_to(board, &annealer->fallback.standing) > 0;
    if (failed) {
        board_load(board, &annealer->fallback.list);
    }
    /* Loads count for more than weight, so little rest is taken while some are left out. */
    double rest = board->left_out_count > 0 ? REST_WHILE_LEFT_OUT : failed ? REST_AFTER_FAILURE : 0;
    enter_spell(annealer, SPELL_NONE, rest);
}

/* Looks at a plan that has just been accepted. */
static void take_note(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *best = &annealer->best.standing;
    bool due = annealer->done >= annealer->next_note;
    if ((due ? compare_to(board, best) : compare_service_to(board, best)) < 0) {
        note_best(annealer);
    }
    const Standing *fallback = &annealer->fallback.standing;
    Spell spell = annealer->spell;
    if ((spell == SPELL_SERVE || spell == SPELL_PACK) && compare_service_to(board, fallback) < 0) {
        snapshot_take(&annealer->fallback, board);
        enter_spell(annealer, spell, board->left_out_count == 0 ? 0 : duration_of(spell));
    } else if (spell == SPELL_SHRINK && board->left_out_count == 0) {
        enter_spell(annealer, SPELL_PROBATION, 1);
    } else if (spell == SPELL_PROBATION && compare_to(board, fallback) < 0) {
        annealer->spell_ends = annealer->done;
    }
}

/* How much a move may add to the weight: always more than 0. */
static Weight draw_allowance(Annealer *annealer) {
    double allowance = -annealer->temperature * log(1 - random_unit(&annealer->board.random));
    return (Weight)fmin(allowance, (double)WEIGHT_MAX / 2) + 1;
}

static bool accepts_trial(Annealer *annealer, Weight allowance) {
    const Board *board = &annealer->board;
    const Standing *now = &board->fleet.standing;
    if (annealer->spell != SPELL_SERVE && annealer->spell != SPELL_SHRINK) {
        int service = compare_service_to(board, &board->before);
        return service < 0 || (service == 0 && pressure_on_tours(board) < (double)allowance);
    }
    for (int32_t rank = 0; rank < annealer->pressed_rank; rank++) {
        if (now->left_by_rank[rank] > 0) {
            return false;
        }
    }
    double added = pressure_on_tours(board) + pressure_on_loads(&annealer->pressure, board);
    return now->deserted == 0 &&
           (added < (double)allowance || compare_to(board, &annealer->fallback.standing) < 0);
}

static void ruin_and_recreate(Annealer *annealer) {
    Board *board = &annealer->board;
    const Standing *now = &board->fleet.standing;
    Weight allowance = draw_allowance(annealer);
    bool fully_served =
        now->left == 0 && (!board->part->wants_all || now->used == board->fleet.max_used);
    Weight limit = fully_served ? now->weight + allowance : INT64_MAX;
    trial_begin(board);
    ruin(board);
    if (recreate(board, limit) && accepts_trial(annealer, allowance)) {
        trial_keep(board);
        take_note(annealer);
    } else {
        trial_undo(board);
    }
}

static void step(Annealer *annealer) {
    Board *board = &annealer->board;
    const Cooling *cooling = &annealer->cooling;
    annealer->temperature = board->neighbours.scale * cooling->first *
                            pow(cooling->last / cooling->first, share_done(annealer));
    if (annealer->done >= annealer->spell_ends) {
        if (annealer->spell != SPELL_NONE) {
            end_spell(annealer);
        } else if (board->left_out_count > 0) {
            begin_serving(annealer);
        } else {
            begin_shrinking(annealer);
        }
    }
    ruin_and_recreate(annealer);
    Weight allowance = draw_allowance(annealer);
    for (int32_t i = 0; i < EXCHANGES_PER_RUIN; i++) {
        if (exchange(board, allowance)) {
            take_note(annealer);
            allowance = draw_allowance(annealer);
        }
    }
    board->fleet.work += STEP_WORK;
}

void annealer_run(Annealer *annealer, Budget *budget) {
    Board *board = &annealer->board;
    Neighbours *neighbours = &board->neighbours;
    while (annealer->done < annealer->cooling.length && fleet_charge(&board->fleet, budget)) {
        if (neighbours->ranked_count < neighbours->kind_count) {
            board->fleet.work += neighbours_rank_next(neighbours, board->part, &board->random);
        } else {
            step(annealer);
        }
        annealer->done += board->fleet.work;
    }
    /* Taking a plan that only ties lets the next cooling start from somewhere new. */
    if (annealer->done >= annealer->cooling.length &&
        compare_to(board, &annealer->best.standing) <= 0) {
        note_best(annealer);
    }
    fleet_charge(&board->fleet, budget);
}
