/* A road is never shorter than the great circle, and seldom much longer. */
#include "formats/places/distances.h"

#include "haulplan/formats/locator.h"

/* The margins allow for a yard that lies outside its town. */
#define SHORTEST_SHARE 0.9
#define LONGEST_SHARE 1.7
#define MARGIN_KM 25.0
#define TRUSTED_SHARE 0.6

static bool is_plausible(double km, double straight) {
    return km >= SHORTEST_SHARE * straight - MARGIN_KM / 2 &&
           km <= LONGEST_SHARE * straight + MARGIN_KM && km > 0;
}

static double straight_km(const SiteList *list, const SiteLane *lane) {
    return lane->from == lane->to
               ? NAN
               : great_circle_km(list->sites[lane->from].position, list->sites[lane->to].position);
}

static DistanceTrust weigh_at(const SiteList *list, double scale) {
    DistanceTrust trust = {.scale = scale};
    for (int32_t i = 0; i < list->lane_count; i++) {
        double straight = straight_km(list, &list->lanes[i]);
        trust.checked += !isnan(straight + list->lanes[i].distance);
        trust.fit += is_plausible(list->lanes[i].distance * scale, straight);
    }
    return trust;
}

DistanceTrust distances_weigh(const SiteList *list) {
    DistanceTrust as_km = weigh_at(list, 1);
    DistanceTrust as_miles = weigh_at(list, KM_PER_MILE);
    return !list->distance_has_unit && as_miles.fit > as_km.fit ? as_miles : as_km;
}

bool distances_are_trusted(DistanceTrust trust) {
    return trust.fit >= TRUSTED_SHARE * trust.checked;
}

DistanceVotes distances_vote(const SiteList *list, const int32_t *lanes, int32_t count,
                             int32_t site, Coordinates position, DistanceTrust trust) {
    DistanceVotes votes = {0};
    bool unit_is_open = trust.checked == 0 && !list->distance_has_unit;
    for (int32_t i = 0; i < count; i++) {
        const SiteLane *lane = &list->lanes[lanes[i]];
        double straight = great_circle_km(
            position, list->sites[lane->from == site ? lane->to : lane->from].position);
        if (lane->from != lane->to && !isnan(straight + lane->distance)) {
            bool fits = is_plausible(lane->distance * trust.scale, straight) ||
                        (unit_is_open && is_plausible(lane->distance * KM_PER_MILE, straight));
            votes.fit += fits;
            votes.misfit += !fits;
        }
    }
    return votes;
}

/* Gives the pair the middle one of its plausible distances, and returns where the next pair starts.
 */
static int32_t settle_pair(SiteList *list, int32_t first, double scale, ShortList *misfits) {
    SiteLane *lanes = list->lanes;
    double straight = straight_km(list, &lanes[first]);
    int32_t end = first;
    int32_t last_fit = -1;
    int32_t fit = 0;
    for (; end < list->lane_count && lanes[end].from == lanes[first].from &&
           lanes[end].to == lanes[first].to;
         end++) {
        if (is_plausible(lanes[end].distance * scale, straight)) {
            last_fit = end;
            fit++;
        }
    }
    if (fit > 0) {
        lanes[first].km = lanes[last_fit - fit / 2].distance * scale;
    } else if (!isnan(straight + lanes[end - 1].distance)) {
        short_list_add(misfits, "%.35s to %.35s (%.0f km, but %.0f in a straight line)",
                       excerpt_of(list->sites[lanes[first].from].code).text,
                       excerpt_of(list->sites[lanes[first].to].code).text,
                       lanes[end - 1].distance * scale, straight);
    }
    return end;
}

void locator_judge_distances(SiteList *list, Remarks *notes) {
    DistanceTrust trust = distances_weigh(list);
    if (trust.checked == 0) {
        return;
    }
    if (!distances_are_trusted(trust)) {
        remarks_add(notes,
                    "did not use the file's distances, as only %d of %d fit the map; if they are "
                    "right, some places are not",
                    trust.fit, trust.checked);
        return;
    }
    ShortList misfits = {0};
    for (int32_t i = 0; i < list->lane_count;) {
        i = settle_pair(list, i, trust.scale, &misfits);
    }
    remarks_add(notes, "used the file's distances%s for the loaded legs: %d of %d fit the map",
                list->distance_has_unit ? ""
                : trust.scale == 1      ? ", taken for km,"
                                        : ", taken for miles,",
                trust.fit, trust.checked);
    if (misfits.count > 0) {
        remarks_add(notes,
                    "check the places of these legs, whose distances do not fit the map and were "
                    "not used: %s",
                    misfits.text);
    }
}
