/* Finds duplicate terminals by comparing the rows of the cost matrix, and then its columns.
 *
 * A load that has its pickup and its delivery to itself can never follow itself. The cost of that
 * arc is therefore a wild card, which takes whatever value a duplicate has. */
#include "solve/cuts/aggregate.h"

#include "solve/cuts/tuning.h"
#include "solve/graph/union_find.h"

#include <stdlib.h>

#define WILD (NO_ARC + 1)

/* Constants are moved to the base only where their sum is sure to fit. */
#define MOST_SHIFTED_TOTAL ((WideWeight)WEIGHT_MAX / 16)

enum { AGGREGATE_READ_WORK = 4 };

/* The matrix by rows or by columns. */
typedef struct MatrixLines {
    Weight *cells;
    int32_t count, length;
    int64_t line_step, cell_step;
    bool may_shift;
    int64_t reads;
} MatrixLines;

static Weight *cell_at(const MatrixLines *lines, int32_t line, int32_t position) {
    return &lines->cells[line * lines->line_step + position * lines->cell_step];
}

/* The first arc that exists, where a comparison is likely to fail. */
static int32_t first_arc(const MatrixLines *lines, int32_t line) {
    int32_t position = 0;
    while (position + 1 < lines->length && *cell_at(lines, line, position) >= NO_ARC) {
        position++;
    }
    return position;
}

/* Whether `line` costs `*shift` more than `kept` everywhere. */
static bool are_duplicates(MatrixLines *lines, int32_t kept, int32_t line, int32_t from,
                           Weight *shift) {
    bool shift_known = !lines->may_shift;
    *shift = 0;
    for (int32_t i = 0; i < lines->length; i++) {
        int32_t position = from + i < lines->length ? from + i : from + i - lines->length;
        Weight a = *cell_at(lines, kept, position);
        Weight b = *cell_at(lines, line, position);
        lines->reads++;
        if (a == WILD || b == WILD || (a == NO_ARC && b == NO_ARC)) {
            continue;
        }
        if (a == NO_ARC || b == NO_ARC || (shift_known && b - a != *shift)) {
            return false;
        }
        *shift = b - a;
        shift_known = true;
    }
    return true;
}

static void fill_wild_cards(const MatrixLines *lines, int32_t kept, int32_t line, Weight shift) {
    for (int32_t position = 0; position < lines->length; position++) {
        Weight given = *cell_at(lines, line, position);
        if (*cell_at(lines, kept, position) == WILD) {
            *cell_at(lines, kept, position) = given >= NO_ARC ? given : given - shift;
        }
    }
}

/* Gives each terminal in [first, last) its representative in `kept_as`: itself, or an earlier one.
 */
static void find_duplicates(MoveGraph *graph, MatrixLines *lines, Terminal *terminals,
                            int32_t first, int32_t last, int32_t *kept_as, Budget *budget) {
    int64_t most_reads =
        (int64_t)lines->count * (lines->length + lines->count) * AGGREGATE_READS_PER_CELL;
    for (int32_t line = first; line < last && !budget->ended; line++) {
        int64_t reads_before = lines->reads;
        int32_t from = first_arc(lines, line);
        for (int32_t kept = first; kept < line && lines->reads < most_reads; kept++) {
            Weight shift = 0;
            if (kept_as[kept] == kept && terminals[kept].end == terminals[line].end &&
                are_duplicates(lines, kept, line, from, &shift)) {
                fill_wild_cards(lines, kept, line, shift);
                graph->base += shift * terminals[line].trucks;
                terminals[kept].trucks += terminals[line].trucks;
                kept_as[line] = kept;
                break;
            }
        }
        budget_spend(budget, (lines->reads - reads_before + from) * AGGREGATE_READ_WORK);
    }
}

/* Closes the ranks of the terminals that are kept, and turns `kept_as` into new numbers. The first
 * `*boundary` play another role than the rest. */
static void renumber(Terminal *terminals, int32_t *count, int32_t *boundary, int32_t *kept_as) {
    int32_t kept = 0;
    int32_t kept_before_boundary = 0;
    for (int32_t i = 0; i < *count; i++) {
        if (kept_as[i] == i) {
            terminals[kept] = terminals[i];
            kept_as[i] = kept++;
            kept_before_boundary += i < *boundary;
        } else {
            kept_as[i] = kept_as[kept_as[i]];
        }
    }
    *count = kept;
    *boundary = kept_before_boundary;
}

static void shrink_matrix(MoveGraph *graph, const int32_t *tail_as, const int32_t *head_as) {
    Weight *target = graph->matrix;
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        const Weight *row = graph->matrix + (int64_t)tail * graph->head_count;
        for (int32_t head = 0; tail_as[tail] == tail && head < graph->head_count; head++) {
            if (head_as[head] == head) {
                *target++ = min64(row[head], NO_ARC);
            }
        }
    }
}

static void drop_duplicates(MoveGraph *graph, int32_t *tail_as, int32_t *head_as) {
    shrink_matrix(graph, tail_as, head_as);
    renumber(graph->tails, &graph->tail_count, &graph->delivery_count, tail_as);
    renumber(graph->heads, &graph->head_count, &graph->pickup_count, head_as);
    for (int32_t tail = graph->delivery_count; tail < graph->tail_count; tail++) {
        graph->tails[tail].end = head_as[graph->tails[tail].end];
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        graph->pickup_of[c] = head_as[graph->pickup_of[c]];
        graph->delivery_of[c] = tail_as[graph->delivery_of[c]];
    }
    for (VehicleId v = 0; v < graph->problem->vehicle_count; v++) {
        graph->start_of[v] = tail_as[graph->start_of[v]];
    }
}

void aggregate_duplicates(MoveGraph *graph, Budget *budget) {
    const Problem *problem = graph->problem;
    WideWeight trucks = problem->load_count + problem->vehicle_count;
    bool may_shift = trucks * graph->dearest < MOST_SHIFTED_TOTAL;
    int32_t tails = graph->tail_count;
    int32_t heads = graph->head_count;
    MatrixLines rows = {graph->matrix, tails, heads, heads, 1, may_shift, 0};
    MatrixLines columns = {graph->matrix, heads, tails, 1, heads, may_shift, 0};
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t tail = graph->delivery_of[c];
        int32_t head = graph->pickup_of[c];
        if (graph->tails[tail].trucks == 1 && graph->heads[head].trucks == 1) {
            *cell_at(&rows, tail, head) = WILD;
        }
    }
    int32_t *tail_as = union_find_new(tails);
    int32_t *head_as = union_find_new(heads);
    find_duplicates(graph, &rows, graph->tails, 0, graph->delivery_count, tail_as, budget);
    /* Idle vehicles are not in a plan, so they could not be charged a constant. */
    rows.may_shift = false;
    find_duplicates(graph, &rows, graph->tails, graph->delivery_count, tails, tail_as, budget);
    for (int32_t tail = 0; tail < tails; tail++) {
        for (int32_t head = 0; tail_as[tail] != tail && head < heads; head++) {
            *cell_at(&rows, tail, head) = WILD; /* a merged row must not keep columns apart */
        }
    }
    find_duplicates(graph, &columns, graph->heads, 0, graph->pickup_count, head_as, budget);
    drop_duplicates(graph, tail_as, head_as);
    budget_spend(budget, (Work)tails * heads);
    free(tail_as);
    free(head_as);
}
