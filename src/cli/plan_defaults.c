/* Each default stands in for one file or option, and applies only where that is absent. */
#include "cli/plan_defaults.h"

#include "haulplan/model/timestamp.h"
#include "model/calendar.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DEFAULT_SPEED_KMH 70.0
#define ROAD_FACTOR 1.3

/* The currency that tells the outputs to speak of distance. */
#define KILOMETRES "km"

enum { DATE_BYTES = sizeof "2030-03-04" - 1 };

static bool has_rates(const Invocation *call) {
    return option_given(call, "loaded-per-km") || option_given(call, "empty-per-km");
}

bool plan_defaults_prepare(const Invocation *call, Importing *importing) {
    ImportTarget *target = &importing->target;
    bool has_costs = option_given(call, "costs");
    bool has_own_map = option_given(call, "locations") && option_given(call, "vehicles") &&
                       (has_rates(call) || option_given(call, "speed-kmh"));
    target->is_load_list = !option_given(call, "vehicles");
    target->locates |= option_given(call, "osrm") || (!has_costs && !has_own_map);
    importing->uses_own_distances = !has_costs && !has_own_map && !option_given(call, "osrm");
    if (target->is_load_list || option_given(call, "skip-bad-rows")) {
        target->bad_orders = BAD_ROWS_HOLD;
    }
    const char *objective = option_text(call, "objective");
    const char *method = option_text(call, "method");
    if (target->is_load_list &&
        ((objective && strcmp(objective, "cost") != 0) || (method && strcmp(method, "auto") != 0) ||
         option_given(call, "baseline"))) {
        command_misused(
            call, "--objective time, --method classic and --baseline each need --vehicles FILE");
        return false;
    }
    return true;
}

/* The first file that has a field whose name holds `word`, or NULL. */
static const ImportPart *part_with(const Importing *importing, RecordKind kind, const char *word) {
    const RecordField *fields = record_fields(kind);
    for (const ImportPart *part = importing->parts; part < importing->parts + importing->part_count;
         part++) {
        for (int32_t field = 0; part->kind == kind && part->path && fields[field].name; field++) {
            if (field_set_has(part->fields, field) && strstr(fields[field].name, word) &&
                !value_is_text(fields[field].type)) {
                return part;
            }
        }
    }
    return NULL;
}

static bool assume_rates(const Invocation *call, Importing *importing, Error *error) {
    Assignments *rules = &importing->target.cost_rules;
    const char *objective = option_text(call, "objective");
    bool has_times =
        option_given(call, "speed-kmh") || part_with(importing, RECORD_COSTS, "minutes");
    bool by_time = objective && strcmp(objective, "time") == 0;
    bool in_km = !has_rates(call) && !part_with(importing, RECORD_COSTS, "cost") &&
                 !part_with(importing, RECORD_VEHICLES, "per_km") && !by_time;
    const char *money = option_given(call, "currency") ? "--currency does not apply"
                        : part_with(importing, RECORD_VEHICLES, "cost")
                            ? "the vehicles' costs cannot be added"
                        : import_orders_have_prices(importing->parts[0].staging)
                            ? "the orders' prices cannot be added"
                            : NULL;
    if (in_km && money) {
        return FAIL(error, ERROR_INPUT,
                    "without costs the plan counts kilometres, to which %s; give --costs FILE, or "
                    "--loaded-per-km and --empty-per-km, or --ignore the column",
                    money);
    }
    if (in_km) {
        assignments_set(rules, "currency", (Value){.text = KILOMETRES});
        assignments_set(rules, "loaded_per_km", (Value){.number = 1});
        assignments_set(rules, "empty_per_km", (Value){.number = 1});
        remarks_add(&importing->assumptions,
                    "there are no costs, so the plan counts kilometres and not money");
    }
    if (importing->uses_own_distances) {
        remarks_add(
            &importing->assumptions,
            "a leg without a distance is %s times the straight line (--road-factor, --osrm)",
            option_given(call, "road-factor") ? option_text(call, "road-factor") : "1.3");
    }
    if (!has_times && (in_km || importing->uses_own_distances || option_given(call, "osrm") ||
                       importing->target.is_load_list)) {
        assignments_set(rules, "speed_kmh", (Value){.number = DEFAULT_SPEED_KMH});
        remarks_add(&importing->assumptions,
                    "a leg without a time is driven at %g km/h (--speed-kmh)", DEFAULT_SPEED_KMH);
    }
    return true;
}

static void warn_of_no_limits(Importing *importing) {
    remarks_add(
        &importing->assumptions,
        "no load has a deadline, so one truck can do everything, given time; add dates, or try "
        "--shifts, --hours-rule, --vehicle-use all --max-vehicles N, --fleet-sweep or --vehicles "
        "FILE");
    const char *pickup =
        importing->parts[0].remarks.headings[record_field_index(RECORD_ORDERS, "pickup")];
    if (pickup) {
        Excerpt heading = excerpt_of(pickup);
        remarks_add(&importing->assumptions,
                    "'%s' is only the earliest pickup; to hold each load to that time, give --map "
                    "'pickup=%s' --map 'pickup_until=%s'",
                    heading.text, heading.text, heading.text);
    }
}

static void assume_fleet(const Invocation *call, Importing *importing, OrderTimes times) {
    Staging *orders = importing->parts[0].staging;
    const char *use = option_text(call, "vehicle-use");
    bool uses_all = use && strcmp(use, "all") == 0;
    ImportPart *fleet = importing_new_part(importing, RECORD_VEHICLES);
    fleet->staging =
        import_open_fleet(orders, importing_source(importing, fleet),
                          &importing->target.fleet_columns, call->settings.limits.max_vehicles);
    ImportPart *history = importing_new_part(importing, RECORD_BASELINE);
    history->staging = import_history(orders, importing_source(importing, history));
    importing->part_count -= !history->staging;
    if (!uses_all) {
        assignments_set(&importing->target.batch_options, "fewest_vehicles", (Value){.number = 1});
    }
    remarks_add(&importing->assumptions,
                "there is no fleet, so each truck starts at its first pickup and takes any load%s "
                "(--vehicles)",
                uses_all ? "" : ", and the fewest are used");
    if (!times.first_deadline && !uses_all && !option_given(call, "shifts")) {
        warn_of_no_limits(importing);
    }
}

/* The zone that most of the places are in, if they were found on the map. */
static const char *commonest_zone(const SiteList *list) {
    CodeSet zones = {0};
    int32_t *counts = NEW_ARRAY(int32_t, list->count);
    const char *best = NULL;
    int32_t most = 0;
    for (int32_t i = 0; i < list->count; i++) {
        const char *name = list->sites[i].is_wanted ? list->sites[i].time_zone : NULL;
        int32_t zone = name ? code_set_add(&zones, name, strlen(name)) : -1;
        if (zone >= 0 && ++counts[zone] > most) {
            most = counts[zone];
            best = name;
        }
    }
    free(counts);
    code_set_free(&zones);
    return best;
}

static TimeZone *assume_zone(const Invocation *call, Importing *importing) {
    const char *given = option_text(call, "time-zone");
    bool is_open =
        !given && importing->target.locates && strcmp(call->settings.time_zone, "UTC") == 0;
    const char *found = is_open ? commonest_zone(&importing->sites) : NULL;
    TimeZone *zone = found ? time_zone_open(found) : NULL;
    if (!zone) {
        return time_zone_open(given ? given : call->settings.time_zone);
    }
    assignments_set(&importing->target.batch_options, "time_zone", (Value){.text = found});
    remarks_add(&importing->assumptions,
                "each load's times are by the clocks of its places, and the plan is shown in %s "
                "(--time-zone)",
                found);
    return zone;
}

static bool has_passed(const char *text, TimeZone *zone) {
    Instant instant = 0;
    return text && timestamp_parse(text, zone, TIMESTAMP_UNTIL, &instant) && instant < time(NULL);
}

/* The whole days that the longest load may be on the road. */
static int64_t longest_haul_days(const SiteList *list) {
    double km = 0;
    for (int32_t i = 0; i < list->lane_count; i++) {
        km = fmax(km, great_circle_km(list->sites[list->lanes[i].from].position,
                                      list->sites[list->lanes[i].to].position));
    }
    return (int64_t)ceil(km * ROAD_FACTOR / DEFAULT_SPEED_KMH * HOUR_S / DAY_S);
}

/* The time is by the clocks of one of the places, which may be ahead of the plan's. */
static Instant earliest_anywhere(const SiteList *list, const char *time, TimeZone *zone) {
    Instant first = 0;
    timestamp_parse(time, zone, TIMESTAMP_FROM, &first);
    CodeSet seen = {0};
    for (int32_t i = 0, count = 0; i < list->count; i++, count = seen.count) {
        const char *name = list->sites[i].is_wanted ? list->sites[i].time_zone : NULL;
        TimeZone *own =
            name && code_set_add(&seen, name, strlen(name)) == count ? time_zone_open(name) : NULL;
        Instant there = first;
        if (own) {
            timestamp_parse(time, own, TIMESTAMP_FROM, &there);
            time_zone_close(own);
        }
        first = min64(first, there);
    }
    code_set_free(&seen);
    return first;
}

/* With a fleet and no deadline, a plan from now serves past dates as well. */
static void assume_start(const Invocation *call, Importing *importing, OrderTimes times,
                         TimeZone *zone) {
    bool has_day = option_given(call, "plan-start") && !importing->start_clock;
    if (has_day || !times.earliest) {
        return;
    }
    if (!has_passed(times.latest, zone) ||
        !(importing->target.is_load_list || times.first_deadline)) {
        if (has_passed(times.first_deadline, zone)) {
            remarks_add(&importing->assumptions,
                        "the plan starts today, but some deadlines have passed; to plan those "
                        "loads too, give --plan-start %.*s",
                        DATE_BYTES, times.earliest);
        }
        return;
    }
    Instant first = earliest_anywhere(&importing->sites, times.earliest, zone);
    first -= times.starts_with_delivery ? longest_haul_days(&importing->sites) * DAY_S : 0;
    const char *start =
        arena_format(&importing->arena, "%.*s%s", DATE_BYTES, timestamp_format(first, zone).text,
                     importing->start_clock ? importing->start_clock : "");
    assignments_set(&importing->target.batch_options, "plan_start", (Value){.text = start});
    remarks_add(
        &importing->assumptions,
        "all the dates have passed, so the plan starts at the earliest, on %.*s (--plan-start)",
        DATE_BYTES, start);
}

bool plan_defaults_apply(const Invocation *call, Importing *importing, Error *error) {
    if (!assume_rates(call, importing, error)) {
        return false;
    }
    StagingSet set = importing_stagings(importing);
    OrderTimes times = import_order_times(&set);
    if (importing->target.is_load_list) {
        assume_fleet(call, importing, times);
    }
    TimeZone *zone = assume_zone(call, importing);
    assume_start(call, importing, times, zone);
    if (zone) {
        time_zone_close(zone);
    }
    return database_ok(importing->database, error);
}
