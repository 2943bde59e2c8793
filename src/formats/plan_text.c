/* A plan as text for a terminal: the answer, then its tables from the shortest to the longest. */
#include "formats/plan_figures.h"
#include "formats/plan_verdict.h"
#include "formats/text_table.h"
#include "haulplan/base/text.h"
#include "haulplan/formats/plan_writers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SUMMARY_ROWS = 20 };

typedef struct TextPage {
    FILE *stream;
    const StoredPlan *plan;
    AmountStyle style;
    int64_t most_rows;  /* of a list that can be long */
    const char **cells; /* room for a row that ends with the orders' own columns */
} TextPage;

#define ROW(table, ...) text_table_row(table, (const char *[]){__VA_ARGS__})

#define NO_ORDER INT64_MIN

/* A row that is followed by its order's own columns. */
#define ORDER_ROW(table, page, order_id, ...)                                                      \
    order_row(table, page, order_id, (const char *[]){__VA_ARGS__},                                \
              (int32_t)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *)))

static void order_row(TextTable *table, const TextPage *page, int64_t order_id, const char **cells,
                      int32_t count) {
    const StoredPlan *plan = page->plan;
    memcpy(page->cells, cells, (size_t)count * sizeof *cells);
    memcpy(page->cells + count, plan->own_values(plan, order_id),
           (size_t)plan->own_count * sizeof *cells);
    text_table_row(table, page->cells);
}

static void print_with_own_columns(TextPage page, const TextColumn *first, TextTableRows *rows) {
    int32_t count = 0;
    while (first[count].title) {
        count++;
    }
    TextColumn *columns = NEW_ARRAY(TextColumn, count + page.plan->own_count + 1);
    memcpy(columns, first, (size_t)count * sizeof *columns);
    for (int32_t i = 0; i < page.plan->own_count; i++) {
        columns[count + i] = (TextColumn){page.plan->own_names[i], ALIGN_LEFT};
    }
    page.cells = NEW_ARRAY(const char *, count + page.plan->own_count);
    text_table_print(page.stream, columns, rows, &page);
    free(page.cells);
    free(columns);
}

static ShortText money(const TextPage *page, double amount) {
    return amount_of_cost(page->style, amount);
}

static ShortText money_if(bool wanted, const TextPage *page, double amount) {
    return money(page, wanted ? amount : NAN);
}

static ShortText weight(const TextPage *page, double value) {
    return amount_of_objective(page->style, value);
}

/* Stands for an order that has no reference. */
static ShortText order_number(int64_t id) {
    ShortText name;
    snprintf(name.text, sizeof name.text, "#%" PRId64, id);
    return name;
}

/* A column is filled only if its total is known, and those of the rarer costs only if there
 * are any. */
static void breakdown_row(TextTable *table, const TextPage *page, const StoredRoute *route) {
    const StoredBreakdown *all = &page->plan->summary->sums;
    const StoredBreakdown *before = page->plan->baseline ? &page->plan->baseline->sums : all;
    const StoredBreakdown *sums = &route->sums;
    ROW(table, route->vehicle, short_integer(route->loads).text,
        money_if(!isnan(all->loaded_cost), page, sums->loaded_cost).text,
        money_if(!isnan(all->positioning_cost), page, sums->positioning_cost).text,
        money_if(!isnan(all->empty_cost), page, sums->empty_cost).text,
        money_if(all->return_cost > 0 || before->return_cost > 0, page, sums->return_cost).text,
        money_if(all->vehicle_cost > 0 || before->vehicle_cost > 0, page, sums->vehicle_cost).text,
        money_if(all->time_cost > 0 || before->time_cost > 0, page, sums->time_cost).text,
        money_if(all->late_cost > 0 || before->late_cost > 0, page, sums->late_cost).text,
        money_if(all->carrier_cost > 0 || before->carrier_cost > 0, page, sums->carrier_cost).text,
        money_if(!isnan(all->total_cost), page, sums->total_cost).text,
        short_duration(working_minutes(sums)).text,
        page->style.in_km ? NULL : short_exact(round(sums->loaded_km + sums->empty_km)).text);
}

static void breakdown_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    const StoredPlan *plan = page->plan;
    /* A long list of vehicles would push the totals off the screen. */
    bool totals_first = plan->route_count > SUMMARY_ROWS;
    for (int32_t r = 0; !totals_first && r < plan->route_count; r++) {
        breakdown_row(table, page, &plan->routes[r]);
    }
    const StoredSummary *summary = plan->summary;
    if (summary->carrier_loads > 0) {
        double cost = summary->sums.carrier_cost;
        breakdown_row(table, page,
                      &(StoredRoute){"Carriers", .loads = summary->carrier_loads,
                                     .sums = {.carrier_cost = cost,
                                              .total_cost = cost,
                                              .loaded_minutes = NAN,
                                              .loaded_km = NAN}});
    }
    breakdown_row(
        table, page,
        &(StoredRoute){"Total", .loads = summary->loads + summary->carrier_loads, summary->sums});
    const StoredBaseline *baseline = plan->baseline;
    if (baseline) {
        breakdown_row(table, page,
                      &(StoredRoute){"Baseline", .loads = baseline->loads + baseline->carrier_loads,
                                     baseline->sums});
    }
    if (totals_first && plan->route_count <= page->most_rows) {
        text_table_gap(table);
        for (int32_t r = 0; r < plan->route_count; r++) {
            breakdown_row(table, page, &plan->routes[r]);
        }
    }
}

static const TextColumn breakdown_columns[] = {
    {"Vehicle", ALIGN_LEFT}, {"Loads", ALIGN_RIGHT},
    {"Loaded", ALIGN_RIGHT}, {"Positioning", ALIGN_RIGHT},
    {"Empty", ALIGN_RIGHT},  {"Return", ALIGN_RIGHT},
    {"Fixed", ALIGN_RIGHT},  {"Pay", ALIGN_RIGHT},
    {"Late", ALIGN_RIGHT},   {"Carriers", ALIGN_RIGHT},
    {"Total", ALIGN_RIGHT},  {"Work", ALIGN_RIGHT},
    {"km", ALIGN_RIGHT},     {0}};

/* The sweep can do better than the classic method did with as many vehicles. */
static const char *fleet_mark(const StoredFleetOption *option, const StoredSummary *summary) {
    if (option->vehicles != summary->vehicles_used) {
        return NULL;
    }
    return option->objective_value == summary->objective_value ? "<- this plan" : "<- this size";
}

static void fleet_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    FOR_EACH_ROW(row, page->plan, ROWS_FLEET_OPTIONS) {
        const StoredFleetOption *option = &row->fleet_option;
        ROW(table, short_integer(option->vehicles).text,
            short_duration(plan_minimises_time(page->plan) ? option->objective_value : NAN).text,
            money(page, option->total_cost).text,
            option->unassigned_loads ? short_integer(option->unassigned_loads).text : NULL,
            option->quality, fleet_mark(option, page->plan->summary));
    }
}

static const TextColumn fleet_columns[] = {{"Fleet size", ALIGN_RIGHT},
                                           {"Work", ALIGN_RIGHT},
                                           {"Total", ALIGN_RIGHT},
                                           {"Left out", ALIGN_RIGHT},
                                           {"Quality", ALIGN_LEFT},
                                           {"", ALIGN_LEFT},
                                           {0}};

static void stage_row(TextTable *table, const TextPage *page, const char *stage, double value,
                      const char *remark) {
    if (!isnan(value)) {
        ROW(table, stage, weight(page, value).text, remark);
    }
}

static void method_row(TextTable *table, const TextPage *page, const char *method,
                       double positioning, double empty) {
    Arena arena = {0};
    stage_row(table, page, method, exact_sum(positioning, empty),
              arena_format(&arena, "%s positioning + %s empty", weight(page, positioning).text,
                           weight(page, empty).text));
    arena_free(&arena);
}

static void stage_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    const StoredStages *stages = page->plan->stages;
    ShortText cycles;
    snprintf(cycles.text, sizeof cycles.text, "%.0f cycle%s", stages->assignment_cycles,
             stages->assignment_cycles == 1 ? "" : "s");
    stage_row(table, page, "Assignment", stages->assignment_cost, cycles.text);
    stage_row(table, page, stages->heuristic, stages->heuristic ? stages->heuristic_cost : NAN,
              NULL);
    stage_row(table, page, "Branch and bound", stages->cycles_cost,
              stages->cycles_proven ? "proven" : "not proven");
    method_row(table, page, "Method 1", stages->method1_positioning, stages->method1_empty);
    method_row(table, page, "Method 2", stages->method2_positioning, stages->method2_empty);
}

static const TextColumn stage_columns[] = {
    {"Classic stage", ALIGN_LEFT}, {"Empty running", ALIGN_RIGHT}, {"", ALIGN_LEFT}, {0}};

static void carrier_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_CARRIER_ORDERS) {
        const StoredCarrierLoad *order = &row->carrier;
        if (count++ == page->most_rows) {
            ORDER_ROW(table, page, NO_ORDER, "...", NULL, NULL, NULL, NULL, NULL);
            break;
        }
        ORDER_ROW(table, page, order->order_id,
                  order->order_reference ? order->order_reference
                                         : order_number(order->order_id).text,
                  short_integer(order->loads).text, short_exact(order->quantity).text,
                  order->origin, order->destination, money(page, order->cost).text);
    }
}

static const TextColumn carrier_columns[] = {{"With carriers", ALIGN_LEFT},
                                             {"Loads", ALIGN_RIGHT},
                                             {"Quantity", ALIGN_RIGHT},
                                             {"Origin", ALIGN_LEFT},
                                             {"Destination", ALIGN_LEFT},
                                             {"Cost", ALIGN_RIGHT},
                                             {0}};

static void left_out_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_LEFT_OUT) {
        const StoredUnassigned *group = &row->unassigned;
        if (count++ == page->most_rows) {
            ORDER_ROW(table, page, NO_ORDER, "...", NULL, NULL, NULL, NULL, NULL);
            break;
        }
        ORDER_ROW(table, page, group->order_id,
                  group->order_reference ? group->order_reference
                                         : order_number(group->order_id).text,
                  short_integer(group->loads).text, group->origin, group->destination,
                  group->reason, group->detail);
    }
}

static const TextColumn left_out_columns[] = {{"Left out", ALIGN_LEFT},
                                              {"Loads", ALIGN_RIGHT},
                                              {"Origin", ALIGN_LEFT},
                                              {"Destination", ALIGN_LEFT},
                                              {"Reason", ALIGN_LEFT},
                                              {"", ALIGN_LEFT},
                                              {0}};

static void change_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_CHANGES) {
        const StoredChange *change = &row->change;
        if (count++ == page->most_rows) {
            ROW(table, "...", NULL, NULL, NULL, NULL, NULL, NULL);
            break;
        }
        ROW(table, change->change,
            change->order_reference ? change->order_reference : order_number(change->order_id).text,
            short_integer(change->load_no).text, change->old_vehicle,
            short_moment(change->old_load_at).text, change->new_vehicle,
            short_moment(change->new_load_at).text);
    }
}

static const TextColumn change_columns[] = {{"Change", ALIGN_LEFT},  {"Order", ALIGN_LEFT},
                                            {"Load", ALIGN_RIGHT},   {"Was on", ALIGN_LEFT},
                                            {"Loading", ALIGN_LEFT}, {"Now on", ALIGN_LEFT},
                                            {"Loading", ALIGN_LEFT}, {0}};

static void write_messages(const TextPage *page) {
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_MESSAGES) {
        bool is_in_verdict = strcmp(row->message.code, IGNORED_COLUMNS_CODE) == 0;
        if (!is_in_verdict && count++ < page->most_rows) {
            fprintf(page->stream, "%s%s: ", count == 1 ? "\n" : "", row->message.severity);
            text_print_safe(page->stream, row->message.message);
            fputs("\n", page->stream);
        }
    }
    if (count > page->most_rows) {
        fprintf(page->stream, "... and %" PRId64 " more\n", count - page->most_rows);
    }
}

/* The table of loads, whose lists of steps and shifts keep pace with it. */
typedef struct LoadTable {
    TextTable *table;
    const TextPage *page;
    const StoredRoute *route;
    const StoredRow *step, *shift; /* the next step, and the current shift; or NULL */
    int64_t shift_loads;           /* so far */
} LoadTable;

/* A row between loads: a way home, a break or a rest. */
static void between_row(const LoadTable *list, const char *what, const char *from, const char *to,
                        const char *start_at, const char *end_at, double cost) {
    ORDER_ROW(list->table, list->page, NO_ORDER, list->route->vehicle, NULL, what, NULL, NULL, from,
              NULL, to, short_moment(start_at).text, NULL, short_moment(end_at).text,
              money(list->page, cost).text, NULL, NULL, NULL, NULL, NULL, NULL);
}

static bool is_step(const StoredRow *row, const char *kind) {
    return strcmp(row->step.kind, kind) == 0;
}

/* Passes the steps of load `seq`, or those of the way home for NAN; with `until_loading`, only
 * those that come before it. */
static void pause_rows(LoadTable *list, double seq, bool until_loading) {
    const StoredPlan *plan = list->page->plan;
    for (; list->step; list->step = plan->next(plan, ROWS_STEPS)) {
        const StoredStep *step = &list->step->step;
        bool is_own = strcmp(step->vehicle, list->route->vehicle) == 0 &&
                      (isnan(seq) ? isnan(step->seq) : step->seq == seq);
        if (!is_own ||
            (until_loading && (is_step(list->step, "load") || is_step(list->step, "loaded")))) {
            return;
        }
        if (is_step(list->step, "break") || is_step(list->step, "rest") ||
            is_step(list->step, "weekly_rest")) {
            between_row(list, is_step(list->step, "weekly_rest") ? "weekly rest" : step->kind, NULL,
                        NULL, step->start_at, step->end_at, NAN);
        }
    }
}

static void return_row(LoadTable *list, const StoredLoad *load) {
    const StoredRoute *route = list->route;
    const StoredShift *shift = isnan(load->shift_no) || !list->shift ? NULL : &list->shift->shift;
    if (shift ? ++list->shift_loads < shift->loads : load->seq < route->loads) {
        return;
    }
    const char *end = shift ? shift->end_location : route->end_location;
    double cost = shift ? shift->return_cost : route->sums.return_cost;
    if (strcmp(load->destination, end) != 0 || cost > 0) {
        between_row(list, "return", load->destination, end, load->finish_at,
                    shift ? shift->end_at : route->end_at, cost);
    }
    if (shift) {
        list->shift = list->page->plan->next(list->page->plan, ROWS_SHIFTS);
        list->shift_loads = 0;
    }
}

static void load_rows(TextTable *table, const void *context) {
    const TextPage *page = context;
    const StoredPlan *plan = page->plan;
    LoadTable list = {
        table, page, plan->routes, plan->first(plan, ROWS_STEPS), plan->first(plan, ROWS_SHIFTS),
        0};
    FOR_EACH_ROW(row, plan, ROWS_LOADS) {
        const StoredLoad *load = &row->load;
        while (strcmp(list.route->vehicle, load->vehicle) != 0) {
            list.route++;
            text_table_gap(table);
        }
        pause_rows(&list, (double)load->seq, true);
        ORDER_ROW(table, page, load->order_id, load->vehicle, short_integer(load->seq).text,
                  load->order_reference ? load->order_reference : order_number(load->order_id).text,
                  short_exact(load->quantity).text, load->cargo, load->empty_from, load->origin,
                  load->destination, short_moment(load->depart_at).text,
                  short_moment(load->load_at).text, short_moment(load->unload_at).text,
                  money(page, load->empty_cost).text, money(page, load->loaded_cost).text,
                  short_exact(load->shift_no).text, short_duration(floor(load->slack_minutes)).text,
                  short_duration(load->late_minutes > 0 ? ceil(load->late_minutes) : NAN).text,
                  money_if(load->late_cost > 0, page, load->late_cost).text, load->mark);
        pause_rows(&list, (double)load->seq, false);
        return_row(&list, load);
        pause_rows(&list, NAN, false);
    }
}

static const TextColumn load_columns[] = {{"Vehicle", ALIGN_LEFT},
                                          {"Seq", ALIGN_RIGHT},
                                          {"Order", ALIGN_LEFT},
                                          {"Quantity", ALIGN_RIGHT},
                                          {"Cargo", ALIGN_LEFT},
                                          {"Empty from", ALIGN_LEFT},
                                          {"Origin", ALIGN_LEFT},
                                          {"Destination", ALIGN_LEFT},
                                          {"Depart", ALIGN_LEFT},
                                          {"Load", ALIGN_LEFT},
                                          {"Unload", ALIGN_LEFT},
                                          {"Empty", ALIGN_RIGHT},
                                          {"Loaded", ALIGN_RIGHT},
                                          {"Shift", ALIGN_RIGHT},
                                          {"Slack", ALIGN_RIGHT},
                                          {"Late by", ALIGN_RIGHT},
                                          {"Late fee", ALIGN_RIGHT},
                                          {"Mark", ALIGN_LEFT},
                                          {0}};

static TextPage write_summary(FILE *stream, const StoredPlan *plan, int64_t most_rows) {
    TextPage page = {stream, plan, amount_style(plan), most_rows, NULL};
    verdict_write(stream, plan);
    if (plan->summary && plan->route_count > 0) {
        text_table_print(stream, breakdown_columns, breakdown_rows, &page);
        text_table_print(stream, fleet_columns, fleet_rows, &page);
    }
    if (plan->summary && plan->stages) {
        text_table_print(stream, stage_columns, stage_rows, &page);
    }
    StoredPlan listed = *plan;
    listed.own_count = most_rows == SUMMARY_ROWS ? 0 : plan->own_count; /* a summary stays narrow */
    TextPage lists = {stream, &listed, page.style, most_rows, NULL};
    print_with_own_columns(lists, carrier_columns, carrier_rows);
    print_with_own_columns(lists, left_out_columns, left_out_rows);
    text_table_print(stream, change_columns, change_rows, &page);
    write_messages(&page);
    return page;
}

void plan_write_summary(FILE *stream, const StoredPlan *plan) {
    write_summary(stream, plan, SUMMARY_ROWS);
}

void plan_write_text(FILE *stream, const StoredPlan *plan) {
    print_with_own_columns(write_summary(stream, plan, INT64_MAX), load_columns, load_rows);
}
