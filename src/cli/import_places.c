/* Finds an import's places on the map, and stages the new locations and the loaded legs' distances.
 */
#include "cli/importing.h"

#include "haulplan/formats/locator.h"

#include <inttypes.h>
#include <string.h>

enum { SUGGESTIONS_MAX = 20 };

typedef struct RecordMaker {
    Staging *staging;
    RecordKind kind;
    Record record;
} RecordMaker;

/* `names` ends with NULL. */
static RecordMaker begin_made(Importing *importing, RecordKind kind, const char *const *names) {
    FieldSet fields = 0;
    for (; *names; names++) {
        fields |= field_set_of(record_field_index(kind, *names));
    }
    ImportPart *part = importing_new_part(importing, kind);
    importing_begin_part(importing, part, fields);
    return (RecordMaker){.staging = part->staging, .kind = kind};
}

static void set(RecordMaker *maker, const char *field, const char *text, double number) {
    maker->record.values[record_field_index(maker->kind, field)] = (Value){text, number};
}

/* The classic method refuses places that have zones. */
static bool wants_zones(const ImportTarget *target) {
    const Assignments *options = &target->batch_options;
    for (int32_t i = 0; i < options->count; i++) {
        if (strcmp(options->columns[i], "method") == 0 &&
            strcmp(options->values[i].text, "classic") == 0) {
            return false;
        }
    }
    return target->locates;
}

static void stage_locations(Importing *importing, const SiteList *list) {
    const char *const names[] = {"code", "latitude", "longitude",
                                 wants_zones(&importing->target) ? "time_zone" : NULL, NULL};
    RecordMaker maker = {0};
    for (int32_t i = 0; i < list->count; i++) {
        const ImportSite *site = &list->sites[i];
        if (site->is_new && !maker.staging) {
            maker = begin_made(importing, RECORD_LOCATIONS, names);
        }
        if (site->is_new) {
            set(&maker, "code", site->code, NAN);
            set(&maker, "latitude", NULL, site->position.latitude);
            set(&maker, "longitude", NULL, site->position.longitude);
            set(&maker, "time_zone", site->time_zone, NAN);
            staging_add(maker.staging, &maker.record);
        }
    }
    if (maker.staging) {
        staging_end(maker.staging);
    }
}

static void stage_distances(Importing *importing, const SiteList *list) {
    RecordMaker maker = {0};
    for (int32_t i = 0; i < list->lane_count; i++) {
        const SiteLane *lane = &list->lanes[i];
        if (!isnan(lane->km) && !maker.staging) {
            maker = begin_made(importing, RECORD_COSTS,
                               (const char *const[]){"origin", "destination", "distance_km", NULL});
        }
        if (!isnan(lane->km)) {
            set(&maker, "origin", list->sites[lane->from].code, NAN);
            set(&maker, "destination", list->sites[lane->to].code, NAN);
            set(&maker, "distance_km", NULL, lane->km);
            staging_add(maker.staging, &maker.record);
        }
    }
    if (maker.staging) {
        staging_end(maker.staging);
    }
}

/* Planning will leave such an order out; this says why while the file is still at hand. */
static void suggest_own_places(Importing *importing, const SiteList *list) {
    int32_t tried = 0;
    for (const ImportSite *site = list->sites;
         site < list->sites + list->count && tried < SUGGESTIONS_MAX; site++) {
        bool is_unknown = site->is_wanted && !site->is_own && !site->is_new;
        const ImportSite *own = is_unknown ? locator_near_own_site(list, site) : NULL;
        tried += is_unknown;
        if (own) {
            remarks_add(&importing->parts[site->part].remarks.notes,
                        "row %" PRId64 ": no location or cost names '%s'; did you mean '%s'?",
                        site->row, excerpt_of(site->code).text, excerpt_of(own->code).text);
        }
    }
}

static void list_findings(Importing *importing, const SiteList *list, Remarks *notes) {
    int64_t given = 0;
    importing->places.keeps_all = true;
    for (const ImportSite *site = list->sites; site < list->sites + list->count; site++) {
        given += site->is_new && !site->taken_for;
        if (site->taken_for) {
            remarks_add(&importing->places, "'%s' is %s (%.2f, %.2f%s%s)",
                        excerpt_of(site->code).text, site->taken_for, site->position.latitude,
                        site->position.longitude, site->time_zone ? "; " : "",
                        site->time_zone ? site->time_zone : "");
        } else if (site->is_wanted && site->is_stored && importing->target.locates &&
                   coordinates_are_known(site->position)) {
            remarks_add(&importing->places, "'%s' is the stored location (%.2f, %.2f)",
                        excerpt_of(site->code).text, site->position.latitude,
                        site->position.longitude);
        }
    }
    if (given > 0) {
        remarks_add(notes, "took the positions of %" PRId64 " place%s from the rows", given,
                    plural_s(given));
    }
}

bool importing_find_places(Importing *importing, const StagingSet *set, Error *error) {
    SiteList *list = &importing->sites;
    Remarks *notes = &importing->parts[0].remarks.notes;
    import_gather_sites(set, list);
    if (list->count == 0) {
        return true;
    }
    if (!importing->target.locates) {
        suggest_own_places(importing, list);
    } else if (!locator_find_sites(list, &importing->locator, notes, error)) {
        return false;
    }
    import_refuse_lost_sites(set, list);
    list_findings(importing, list, notes);
    stage_locations(importing, list);
    if (importing->uses_own_distances) {
        locator_judge_distances(list, notes);
        stage_distances(importing, list);
    }
    return true;
}
