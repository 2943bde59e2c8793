/* A plan as a workbook: a summary to read, and then lists under the result tables' column names. */
#include "formats/own_headings.h"
#include "formats/plan_figures.h"
#include "formats/plan_verdict.h"
#include "formats/text_buffer.h"
#include "formats/workbook/book.h"
#include "haulplan/formats/plan_writers.h"
#include "haulplan/model/timestamp.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static BookStyle cost_style(const StoredPlan *plan) {
    return plan_counts_km(plan) ? BOOK_TENTHS : BOOK_MONEY;
}

static BookStyle number_style(const StoredPlan *plan, const char *name) {
    return ends_with(name, "cost")                               ? cost_style(plan)
           : ends_with(name, "minutes") || ends_with(name, "km") ? BOOK_TENTHS
                                                                 : BOOK_NUMBER;
}

static void write_headings(Book *book, const Field *fields) {
    for (const Field *field = fields; field->name; field++) {
        book_text(book, field->name, BOOK_HEADING);
    }
}

static void write_cell(Book *book, const StoredPlan *plan, const Field *field, const void *row) {
    if (field->type == FIELD_TEXT) {
        book_text(book, field_text(field, row), BOOK_TEXT);
    } else if (field->type == FIELD_STAMP) {
        book_moment(book, field_text(field, row));
    } else {
        book_number(book, field_number(field, row), number_style(plan, field->name));
    }
}

static void write_cells(Book *book, const StoredPlan *plan, const Field *fields, const void *row) {
    for (const Field *field = fields; field->name; field++) {
        write_cell(book, plan, field, row);
    }
}

static void write_texts(Book *book, const char *const *texts, int32_t count, BookStyle style) {
    for (int32_t i = 0; i < count; i++) {
        book_text(book, texts[i], style);
    }
}

/* A list that is too long for a sheet goes on in "Loads 2", and so on. */
static void begin_list(Book *book, const StoredPlan *plan, const char *name, RowKind kind,
                       int64_t part) {
    Arena arena = {0};
    book_sheet(book, part > 1 ? arena_format(&arena, "%s %" PRId64, name, part) : name, true);
    write_headings(book, stored_fields(kind));
    if (stored_names_order(kind)) {
        write_texts(book, own_headings(&arena, plan, stored_fields(kind)), plan->own_count,
                    BOOK_HEADING);
    }
    book_end_row(book);
    arena_free(&arena);
}

/* The zone of the site whose visits are being written. */
typedef struct SiteClock {
    const char *name;
    TimeZone *zone;
    Arena arena;
} SiteClock;

static const char *at_site(const SiteClock *clock, const char *stamp, TimestampText *room) {
    Instant instant;
    if (!stamp || !clock->zone || !timestamp_parse(stamp, NULL, TIMESTAMP_FROM, &instant)) {
        return stamp;
    }
    *room = timestamp_format(instant, clock->zone);
    return room->text;
}

/* A gate goes by its own clock. Where that zone is unknown here, the row keeps the batch's. */
static void write_visit(Book *book, const StoredPlan *plan, SiteClock *clock, StoredVisit visit) {
    if (visit.time_zone && (!clock->name || strcmp(clock->name, visit.time_zone) != 0)) {
        time_zone_close(clock->zone);
        clock->name = arena_text(&clock->arena, visit.time_zone);
        clock->zone = time_zone_open(clock->name);
    }
    TimestampText start;
    TimestampText end;
    visit.start_at = at_site(clock, visit.start_at, &start);
    visit.end_at = at_site(clock, visit.end_at, &end);
    visit.time_zone = clock->zone ? clock->name : plan->summary->time_zone;
    write_cells(book, plan, stored_fields(ROWS_VISITS), &visit);
}

static void write_list(Book *book, const StoredPlan *plan, const char *name, RowKind kind) {
    int64_t rows = 0;
    SiteClock clock = {0};
    begin_list(book, plan, name, kind, 1);
    FOR_EACH_ROW(row, plan, kind) {
        if (rows > 0 && rows % BOOK_MOST_ROWS == 0) {
            begin_list(book, plan, name, kind, rows / BOOK_MOST_ROWS + 1);
        }
        if (kind == ROWS_VISITS) {
            write_visit(book, plan, &clock, row->visit);
        } else {
            write_cells(book, plan, stored_fields(kind), row);
        }
        if (stored_names_order(kind)) {
            write_texts(book, plan->own_values(plan, stored_order_id(kind, row)), plan->own_count,
                        BOOK_TEXT);
        }
        book_end_row(book);
        rows++;
    }
    time_zone_close(clock.zone);
    arena_free(&clock.arena);
}

static void write_list_if_any(Book *book, const StoredPlan *plan, const char *name, RowKind kind) {
    if (plan->first(plan, kind)) {
        write_list(book, plan, name, kind);
    }
}

static StoredRoute idle_route(const StoredVehicle *vehicle) {
    StoredRoute route = {.vehicle = vehicle->vehicle,
                         .start_location = vehicle->start_location,
                         .end_location = vehicle->start_location};
    for (const Field *field = stored_fields(ROWS_ROUTES); field->name; field++) {
        if (field->type == FIELD_REAL) {
            *(double *)((char *)&route + field->offset) = NAN;
        }
    }
    return route;
}

/* Each vehicle's route, and then what the route does not say of the vehicle. */
static void write_vehicles(Book *book, const StoredPlan *plan) {
    const Field *traits = stored_fields(ROWS_VEHICLES);
    while (strcmp(traits->name, "capacity") != 0) {
        traits++;
    }
    book_sheet(book, "Vehicles", true);
    write_headings(book, stored_fields(ROWS_ROUTES));
    write_headings(book, traits);
    book_end_row(book);
    int32_t r = 0;
    FOR_EACH_ROW(row, plan, ROWS_VEHICLES) {
        bool works =
            r < plan->route_count && strcmp(plan->routes[r].vehicle, row->vehicle.vehicle) == 0;
        StoredRoute route = works ? plan->routes[r++] : idle_route(&row->vehicle);
        write_cells(book, plan, stored_fields(ROWS_ROUTES), &route);
        write_cells(book, plan, traits, row);
        book_end_row(book);
    }
}

static void write_verdict(Book *book, const StoredPlan *plan) {
    TextBuffer verdict;
    text_buffer_open(&verdict);
    verdict_write(verdict.stream, plan);
    text_buffer_close(&verdict);
    book_text(book, "Transport plan", BOOK_TITLE);
    book_end_row(book);
    for (char *rest = verdict.bytes; rest;) {
        book_text(book, strsep(&rest, "\n"), BOOK_SENTENCE);
        book_end_row(book);
    }
    free(verdict.bytes);
}

/* A figure that is unknown has no row. */
static void write_figure(Book *book, const char *label, double ours, double baseline,
                         BookStyle style) {
    if (!isnan(ours)) {
        book_text(book, label, BOOK_TEXT);
        book_number(book, ours, style);
        book_number(book, baseline, style);
        book_end_row(book);
    }
}

static void write_breakdown(Book *book, const StoredPlan *plan) {
#define PART(label, member)                                                                        \
    { label, FIELD(StoredBreakdown, member) }
    static const struct {
        const char *label;
        Field field;
    } parts[] = {
        PART("Total cost", total_cost),
        PART("Cost of driving loaded", loaded_cost),
        PART("Cost of driving to first loads", positioning_cost),
        PART("Cost of driving empty between loads", empty_cost),
        PART("Cost of returns", return_cost),
        PART("Vehicles’ fixed costs", vehicle_cost),
        PART("Pay by the hour", time_cost),
        PART("Cost of being late", late_cost),
        PART("Carriers’ charges", carrier_cost),
        PART("Loaded km", loaded_km),
        PART("Empty km", empty_km),
        PART("Loaded minutes", loaded_minutes),
        PART("Empty minutes", empty_minutes),
        PART("Handling minutes", handling_minutes),
        PART("Waiting minutes", waiting_minutes),
    };
#undef PART
    const StoredBreakdown *sums = &plan->summary->sums;
    const StoredBreakdown *before = plan->baseline ? &plan->baseline->sums : NULL;
    if (plan_counts_km(plan)) {
        write_figure(book, "Total km", sums->total_cost, before ? before->total_cost : NAN,
                     BOOK_TENTHS);
    }
    for (int32_t i = 0; i < ARRAY_LENGTH(parts); i++) {
        const Field *field = &parts[i].field;
        if (!plan_counts_km(plan) || !ends_with(field->name, "cost")) {
            write_figure(book, parts[i].label, field_number(field, sums),
                         before ? field_number(field, before) : NAN,
                         number_style(plan, field->name));
        }
    }
}

static void write_fact(Book *book, const char *label, const char *text) {
    if (text) {
        book_text(book, label, BOOK_TEXT);
        book_text(book, text, BOOK_TEXT);
        book_end_row(book);
    }
}

static void write_figures(Book *book, const StoredPlan *plan) {
    const StoredSummary *summary = plan->summary;
    const StoredBaseline *baseline = plan->baseline;
    PlanFigures figures = plan_figures(plan);
    write_texts(book, (const char *[]){"Figure", "This plan", "Baseline"}, baseline ? 3 : 2,
                BOOK_HEADING);
    book_end_row(book);
    write_figure(book, "Loads carried", (double)summary->loads,
                 baseline ? (double)baseline->loads : NAN, BOOK_NUMBER);
    write_figure(book, "Loads given to carriers", (double)summary->carrier_loads,
                 baseline ? (double)baseline->carrier_loads : NAN, BOOK_NUMBER);
    write_figure(book, "Loads left out", (double)summary->unassigned_loads, NAN, BOOK_NUMBER);
    write_figure(book, "Most loads that a plan can serve", summary->loads_bound, NAN, BOOK_NUMBER);
    write_figure(book, "Vehicles used", (double)summary->vehicles_used,
                 baseline ? (double)baseline->vehicles_used : NAN, BOOK_NUMBER);
    write_figure(book, "Vehicles available", (double)summary->vehicles_available, NAN, BOOK_NUMBER);
    write_figure(book, "Vehicles that any plan needs", summary->vehicles_bound, NAN, BOOK_NUMBER);
    write_breakdown(book, plan);
    write_figure(book, "Share of driving that is empty", figures.empty_share, NAN, BOOK_PERCENT);
    write_figure(book, "Saving over the baseline", figures.saving_cost, NAN, cost_style(plan));
    write_figure(book, plan_minimises_time(plan) ? "Lower bound, in minutes" : "Lower bound",
                 summary->lower_bound, NAN, cost_style(plan));
    write_figure(book, "Gap to the lower bound", summary->gap, NAN, BOOK_PERCENT);
    write_figure(book, "Gap in what planning can change", summary->changeable_gap, NAN,
                 BOOK_PERCENT);
    book_end_row(book);
    write_fact(book, "Quality", summary->quality);
    write_fact(book, plan_counts_km(plan) ? "Unit of the cost columns" : "Currency",
               summary->currency);
    write_fact(book, "Time zone", summary->time_zone);
    book_text(book, "Planned at (UTC)", BOOK_TEXT);
    book_moment(book, summary->planned_at);
}

bool plan_write_workbook(FILE *stream, const StoredPlan *plan, Error *error) {
    Book *book = book_open(error);
    if (!book) {
        return false;
    }
    book_sheet(book, "Summary", false);
    write_verdict(book, plan);
    if (plan->summary) {
        write_figures(book, plan);
    }
    write_list(book, plan, "Loads", ROWS_LOADS);
    write_vehicles(book, plan);
    write_list(book, plan, "Sites", ROWS_SITES);
    write_list(book, plan, "Left out", ROWS_UNASSIGNED);
    write_list_if_any(book, plan, "Carriers", ROWS_CARRIER_LOADS);
    if (plan_has_times(plan)) {
        write_list(book, plan, "Gate list", ROWS_VISITS);
    }
    write_list_if_any(book, plan, "Changes", ROWS_CHANGES);
    write_list_if_any(book, plan, "Shifts", ROWS_SHIFTS);
    write_list_if_any(book, plan, "Steps", ROWS_STEPS);
    write_list_if_any(book, plan, "Messages", ROWS_MESSAGES);
    return book_close(book, stream, error);
}
