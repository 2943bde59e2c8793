/* Lays the opening hours and shifts of the usable orders and vehicles out over the batch's time. */
#include "store/input/reader.h"

enum { DAY_SECONDS = 24 * 3600 };

/* The latest times that a batch names. An end further off than DURATION_MAX stands for "never" in
 * many systems, so it does not count. */
typedef struct Reach {
    Instant limit, latest;
    bool starts_too_late; /* some window opens after the limit */
} Reach;

static void reach_over(Reach *reach, Window window) {
    reach->starts_too_late |= window.from > reach->limit;
    reach->latest = max64(reach->latest, window.from);
    reach->latest = max64(reach->latest, window.until > reach->limit ? -FOREVER : window.until);
}

static Reach find_reach(const Problem *problem) {
    Reach reach = {.limit = problem->plan_start + DURATION_MAX, .latest = problem->plan_start};
    for (int32_t o = 0; o < problem->order_count; o++) {
        reach_over(&reach, problem->orders[o].pickup);
        reach_over(&reach, problem->orders[o].delivery);
        const OrderTerms *terms = problem->orders[o].terms;
        reach_over(&reach, (Window){-FOREVER, terms ? terms->due : FOREVER});
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        reach_over(&reach, problem->vehicles[v].spec.shift);
    }
    return reach;
}

static Seconds horizon(const BatchReader *reader) {
    return (Seconds)reader->limits.horizon_days * DAY_SECONDS;
}

static bool lay_out(BatchReader *reader, int32_t calendar, const TimeZone *zone, Window span,
                    Periods *periods, Error *error) {
    return calendars_lay_out(&reader->calendars, calendar, zone, span, reader->limits.max_periods,
                             &reader->problem->arena, periods) ||
           reader_refuse(reader, error, "too_many_periods",
                         "Until %s, the batch's opening hours and shifts come to more than %d "
                         "periods, which is the limit (the setting max_periods).",
                         timestamp_format(span.until, reader->problem->zone).text,
                         reader->limits.max_periods);
}

/* A place that never closes gets no periods, so that the batch does not pay for them. */
static bool lay_out_site(BatchReader *reader, PlaceId place, const Reach *reach, Site *site,
                         Error *error) {
    const SiteDraft *draft = &reader->sites[place];
    site->bays = reader->input->place_notes[place].bays;
    if (draft->opening == NONE) {
        return true;
    }
    if (reach->starts_too_late) {
        return reader_refuse(reader, error, "horizon_too_long",
                             "A window or a vehicle starts more than ten years after plan_start, "
                             "which is the limit for a batch with opening hours.");
    }
    Window span = {reader->problem->plan_start, reach->latest + horizon(reader)};
    const TimeZone *zone = draft->zone ? draft->zone : reader->problem->zone;
    if (!lay_out(reader, draft->opening, zone, span, &site->opening, error)) {
        return false;
    }
    const Window *first = site->opening.items;
    if (site->opening.count == 1 && first->from == span.from && first->until == span.until) {
        site->opening = (Periods){0};
    }
    return true;
}

static bool lay_out_sites(BatchReader *reader, Error *error) {
    Problem *problem = reader->problem;
    int32_t count = problem->network.place_count;
    bool any = false;
    for (PlaceId place = 0; place < count; place++) {
        any |= reader->sites[place].opening != NONE || reader->input->place_notes[place].bays > 0;
    }
    if (!any) {
        return true;
    }
    bool *served = arena_zeroed(&reader->scratch, (size_t)count, sizeof *served);
    for (int32_t o = 0; o < problem->order_count; o++) {
        served[problem->orders[o].origin] = served[problem->orders[o].destination] = true;
    }
    Reach reach = find_reach(problem);
    Site *sites = arena_zeroed(&problem->arena, (size_t)count, sizeof *sites);
    for (PlaceId place = 0; place < count; place++) {
        if (served[place] && !lay_out_site(reader, place, &reach, &sites[place], error)) {
            return false;
        }
        problem->sites = sites[place].opening.items || sites[place].bays ? sites : problem->sites;
    }
    return true;
}

static bool lay_out_shifts(BatchReader *reader, Error *error) {
    Problem *problem = reader->problem;
    Window span = {problem->plan_start, problem->plan_start};
    for (int32_t i = 0; i < reader->fleet_size; i++) {
        const FleetEntry *entry = &reader->fleet[i];
        if (entry->id == NONE || entry->shifts == NONE) {
            continue;
        }
        Window *available = &problem->vehicles[entry->id].spec.shift;
        if (available->until == FOREVER) {
            available->until = max64(available->from, problem->plan_start) + horizon(reader);
        }
        if (available->until > problem->plan_start + DURATION_MAX) {
            return reader_refuse(reader, error, "horizon_too_long",
                                 "The shifts of vehicle %s run until more than ten years after "
                                 "plan_start, which is the limit. Give it an earlier "
                                 "available_until, or none.",
                                 quote_text(entry->vehicle.code).text);
        }
        span.until = max64(span.until, available->until);
    }
    for (int32_t i = 0; i < reader->fleet_size; i++) {
        const FleetEntry *entry = &reader->fleet[i];
        if (entry->id == NONE || entry->shifts == NONE) {
            continue;
        }
        if (!lay_out(reader, entry->shifts, problem->zone, span,
                     &problem->vehicles[entry->id].spec.shifts, error)) {
            return false;
        }
    }
    return true;
}

bool lay_out_periods(BatchReader *reader, Error *error) {
    return lay_out_sites(reader, error) && lay_out_shifts(reader, error);
}
