/* A plan as text for a terminal: the answer, then its tables from the shortest to the longest. */
#include "formats/plan_figures.h"
#include "formats/short_text.h"
#include "formats/text_table.h"
#include "haulplan/base/text.h"
#include "haulplan/formats/plan_writers.h"
#include "haulplan/model/remarks.h"
#include "haulplan/model/units.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { SUMMARY_ROWS = 20 };

typedef struct Page {
    FILE *stream;
    const StoredPlan *plan;
    PlanFigures figures;
    bool shows_cents;  /* on every amount, so that they line up */
    int64_t most_rows; /* of a list that can be long */
} Page;

#define ROW(table, ...) text_table_row(table, (const char *[]){__VA_ARGS__})

static ShortText money(const Page *page, double amount) {
    return short_money(amount, page->shows_cents);
}

static ShortText money_if(bool wanted, const Page *page, double amount) {
    return money(page, wanted ? amount : NAN);
}

static ShortText weight(const Page *page, double value) {
    return plan_minimises_time(page->plan) ? short_duration(value) : money(page, value);
}

/* Stands for an order that has no reference. */
static ShortText order_number(int64_t id) {
    ShortText name;
    snprintf(name.text, sizeof name.text, "#%" PRId64, id);
    return name;
}

static bool has_cents(const StoredBreakdown *sums) {
    double parts[] = {sums->loaded_cost, sums->positioning_cost, sums->empty_cost,
                      sums->return_cost, sums->vehicle_cost};
    bool found = false;
    for (int32_t i = 0; i < ARRAY_LENGTH(parts); i++) {
        found |= parts[i] > floor(parts[i]);
    }
    return found;
}

static bool plan_has_cents(const StoredPlan *plan) {
    bool found = plan->baseline && has_cents(&plan->baseline->sums);
    for (int32_t r = 0; r < plan->route_count; r++) {
        found |= has_cents(&plan->routes[r].sums);
    }
    return found;
}

/* To the next minute or cent, for a promise of "at most". */
static double rounded_up(const Page *page, double value) {
    if (plan_minimises_time(page->plan)) {
        return ceil(value);
    }
    return money_to_amount((money_from_amount(value) + CENT - 1) / CENT * CENT);
}

static void write_money(const Page *page, double amount) {
    const char *currency = page->plan->summary->currency;
    fprintf(page->stream, "%s%s", money(page, amount).text, currency ? " " : "");
    text_print_safe(page->stream, currency);
}

static void write_proof(const Page *page) {
    const StoredSummary *summary = page->plan->summary;
    double most = page->figures.possible_saving;
    if (strcmp(summary->quality, "optimal") == 0) {
        fputs(", proven optimal.\n", page->stream);
    } else if (isnan(most)) {
        fputs(".\n", page->stream);
    } else {
        fprintf(page->stream, ". A better plan could save at most %s (%s)%s.\n",
                weight(page, rounded_up(page, most)).text, short_percent(summary->gap).text,
                summary->unassigned_loads ? " or carry more" : "");
    }
}

static void write_saving(const Page *page, bool in_time, double saved, double share) {
    if (isnan(saved)) {
        return;
    }
    fputs(saved < 0 ? "Extra over the baseline: " : "Saving over the baseline: ", page->stream);
    if (in_time) {
        fputs(short_duration(fabs(saved)).text, page->stream);
    } else {
        write_money(page, fabs(saved));
    }
    if (isfinite(share)) {
        fprintf(page->stream, " (%s)", short_percent(fabs(share)).text);
    }
    fputs(".\n", page->stream);
}

static void write_baseline(const Page *page) {
    const StoredBaseline *baseline = page->plan->baseline;
    const PlanFigures *figures = &page->figures;
    if (plan_minimises_time(page->plan)) {
        write_saving(page, true, figures->saving_minutes, figures->saving_minutes_share);
    }
    write_saving(page, false, figures->saving_cost, figures->saving_cost_share);
    if (!baseline->comparable) {
        fputs("No saving is claimed: the baseline does not carry the same loads.\n", page->stream);
    } else if (!baseline->keeps_limits) {
        fputs("The baseline breaks limits that this plan keeps.\n", page->stream);
    }
}

static void write_answer(const Page *page) {
    const StoredSummary *summary = page->plan->summary;
    const PlanFigures *figures = &page->figures;
    if (plan_minimises_time(page->plan)) {
        fprintf(page->stream, "working time %s", short_duration(summary->objective_value).text);
    } else {
        fputs("total cost ", page->stream);
        write_money(page, summary->sums.total_cost);
    }
    write_proof(page);
    fprintf(page->stream, "%" PRId64 " load%s on %" PRId64 " of %" PRId64 " vehicle%s",
            summary->loads, plural_s(summary->loads), summary->vehicles_used,
            summary->vehicles_available, plural_s(summary->vehicles_available));
    if (summary->unassigned_loads) {
        fprintf(page->stream, ", and %" PRId64 " left out", summary->unassigned_loads);
    }
    if (figures->empty_share_basis) {
        const char *basis = figures->empty_share_basis;
        fprintf(page->stream, ". Empty running is %s of the %s%s",
                short_percent(figures->empty_share).text,
                strcmp(basis, "km") == 0 ? "" : "driving ", basis);
    }
    fputs(".\n", page->stream);
    if (page->plan->baseline) {
        write_baseline(page);
    }
}

static void write_heading(const Page *page) {
    const StoredBatch *batch = page->plan->batch;
    if (page->figures.caution) {
        fprintf(page->stream, "%s\n\n", page->figures.caution);
    }
    if (batch->reference) {
        text_print_safe(page->stream, batch->reference);
    } else {
        fprintf(page->stream, "Batch %" PRId64, batch->id);
    }
    fputs(": ", page->stream);
    if (page->plan->summary) {
        write_answer(page);
        return;
    }
    fprintf(page->stream, "%s, with no plan.\n", batch->status);
    if (batch->error) {
        text_print_safe(page->stream, batch->error);
        fputs("\n", page->stream);
    }
}

/* A column is filled only if its total is known, and those of returns and fixed costs only if there
 * are any. */
static void breakdown_row(TextTable *table, const Page *page, const StoredRoute *route) {
    const StoredBreakdown *all = &page->plan->summary->sums;
    const StoredBreakdown *before = page->plan->baseline ? &page->plan->baseline->sums : all;
    const StoredBreakdown *sums = &route->sums;
    ROW(table, route->vehicle, short_integer(route->loads).text,
        money_if(!isnan(all->loaded_cost), page, sums->loaded_cost).text,
        money_if(!isnan(all->positioning_cost), page, sums->positioning_cost).text,
        money_if(!isnan(all->empty_cost), page, sums->empty_cost).text,
        money_if(all->return_cost > 0 || before->return_cost > 0, page, sums->return_cost).text,
        money_if(all->vehicle_cost > 0 || before->vehicle_cost > 0, page, sums->vehicle_cost).text,
        money_if(!isnan(all->total_cost), page, sums->total_cost).text,
        short_duration(working_minutes(sums)).text,
        short_exact(round(sums->loaded_km + sums->empty_km)).text);
}

static void breakdown_rows(TextTable *table, const void *context) {
    const Page *page = context;
    const StoredPlan *plan = page->plan;
    /* A long list of vehicles would push the totals off the screen. */
    bool totals_first = plan->route_count > SUMMARY_ROWS;
    for (int32_t r = 0; !totals_first && r < plan->route_count; r++) {
        breakdown_row(table, page, &plan->routes[r]);
    }
    breakdown_row(table, page,
                  &(StoredRoute){"Total", .loads = plan->summary->loads, plan->summary->sums});
    if (plan->baseline) {
        breakdown_row(
            table, page,
            &(StoredRoute){"Baseline", .loads = plan->baseline->loads, plan->baseline->sums});
    }
    if (totals_first && plan->route_count <= page->most_rows) {
        text_table_gap(table);
        for (int32_t r = 0; r < plan->route_count; r++) {
            breakdown_row(table, page, &plan->routes[r]);
        }
    }
}

static const TextColumn breakdown_columns[] = {{"Vehicle", ALIGN_LEFT},
                                               {"Loads", ALIGN_RIGHT},
                                               {"Loaded", ALIGN_RIGHT},
                                               {"Positioning", ALIGN_RIGHT},
                                               {"Empty", ALIGN_RIGHT},
                                               {"Return", ALIGN_RIGHT},
                                               {"Fixed", ALIGN_RIGHT},
                                               {"Total", ALIGN_RIGHT},
                                               {"Work", ALIGN_RIGHT},
                                               {"km", ALIGN_RIGHT},
                                               {0}};

/* The sweep can do better than the classic method did with as many vehicles. */
static const char *fleet_mark(const StoredFleetOption *option, const StoredSummary *summary) {
    if (option->vehicles != summary->vehicles_used) {
        return NULL;
    }
    return option->objective_value == summary->objective_value ? "<- this plan" : "<- this size";
}

static void fleet_rows(TextTable *table, const void *context) {
    const Page *page = context;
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

static void stage_row(TextTable *table, const Page *page, const char *stage, double value,
                      const char *remark) {
    if (!isnan(value)) {
        ROW(table, stage, weight(page, value).text, remark);
    }
}

static void method_row(TextTable *table, const Page *page, const char *method, double positioning,
                       double empty) {
    Arena arena = {0};
    stage_row(table, page, method, exact_sum(positioning, empty),
              arena_format(&arena, "%s positioning + %s empty", weight(page, positioning).text,
                           weight(page, empty).text));
    arena_free(&arena);
}

static void stage_rows(TextTable *table, const void *context) {
    const Page *page = context;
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

static void left_out_rows(TextTable *table, const void *context) {
    const Page *page = context;
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_LEFT_OUT) {
        const StoredUnassigned *group = &row->unassigned;
        if (count++ == page->most_rows) {
            ROW(table, "...", NULL, NULL, NULL, NULL, NULL);
            break;
        }
        ROW(table,
            group->order_reference ? group->order_reference : order_number(group->order_id).text,
            short_integer(group->loads).text, group->origin, group->destination, group->reason,
            group->detail);
    }
}

static const TextColumn left_out_columns[] = {{"Left out", ALIGN_LEFT},
                                              {"Loads", ALIGN_RIGHT},
                                              {"Origin", ALIGN_LEFT},
                                              {"Destination", ALIGN_LEFT},
                                              {"Reason", ALIGN_LEFT},
                                              {"", ALIGN_LEFT},
                                              {0}};

static void write_messages(const Page *page) {
    int64_t count = 0;
    FOR_EACH_ROW(row, page->plan, ROWS_MESSAGES) {
        if (count++ < page->most_rows) {
            fprintf(page->stream, "%s%s: ", count == 1 ? "\n" : "", row->message.severity);
            text_print_safe(page->stream, row->message.message);
            fputs("\n", page->stream);
        }
    }
    if (count > page->most_rows) {
        fprintf(page->stream, "... and %" PRId64 " more\n", count - page->most_rows);
    }
}

static void return_row(TextTable *table, const Page *page, const StoredRoute *route,
                       const StoredLoad *last) {
    if (strcmp(last->destination, route->end_location) != 0 || route->sums.return_cost > 0) {
        ROW(table, route->vehicle, NULL, "return", NULL, NULL, last->destination, NULL,
            route->end_location, short_moment(last->finish_at).text, NULL,
            short_moment(route->end_at).text, money(page, route->sums.return_cost).text, NULL);
    }
}

static void load_rows(TextTable *table, const void *context) {
    const Page *page = context;
    const StoredRoute *route = page->plan->routes;
    FOR_EACH_ROW(row, page->plan, ROWS_LOADS) {
        const StoredLoad *load = &row->load;
        while (strcmp(route->vehicle, load->vehicle) != 0) {
            route++;
            text_table_gap(table);
        }
        ROW(table, load->vehicle, short_integer(load->seq).text,
            load->order_reference ? load->order_reference : order_number(load->order_id).text,
            short_exact(load->quantity).text, load->cargo, load->empty_from, load->origin,
            load->destination, short_moment(load->depart_at).text, short_moment(load->load_at).text,
            short_moment(load->unload_at).text, money(page, load->empty_cost).text,
            money(page, load->loaded_cost).text);
        if (load->seq == route->loads) {
            return_row(table, page, route, load);
        }
    }
}

static const TextColumn load_columns[] = {{"Vehicle", ALIGN_LEFT}, {"Seq", ALIGN_RIGHT},
                                          {"Order", ALIGN_LEFT},   {"Quantity", ALIGN_RIGHT},
                                          {"Cargo", ALIGN_LEFT},   {"Empty from", ALIGN_LEFT},
                                          {"Origin", ALIGN_LEFT},  {"Destination", ALIGN_LEFT},
                                          {"Depart", ALIGN_LEFT},  {"Load", ALIGN_LEFT},
                                          {"Unload", ALIGN_LEFT},  {"Empty", ALIGN_RIGHT},
                                          {"Loaded", ALIGN_RIGHT}, {0}};

static Page write_summary(FILE *stream, const StoredPlan *plan, int64_t most_rows) {
    Page page = {stream, plan, plan_figures(plan), plan_has_cents(plan), most_rows};
    write_heading(&page);
    if (plan->summary && plan->route_count > 0) {
        text_table_print(stream, breakdown_columns, breakdown_rows, &page);
        text_table_print(stream, fleet_columns, fleet_rows, &page);
    }
    if (plan->summary && plan->stages) {
        text_table_print(stream, stage_columns, stage_rows, &page);
    }
    text_table_print(stream, left_out_columns, left_out_rows, &page);
    write_messages(&page);
    return page;
}

void plan_write_summary(FILE *stream, const StoredPlan *plan) {
    write_summary(stream, plan, SUMMARY_ROWS);
}

void plan_write_text(FILE *stream, const StoredPlan *plan) {
    Page page = write_summary(stream, plan, INT64_MAX);
    text_table_print(stream, load_columns, load_rows, &page);
}
