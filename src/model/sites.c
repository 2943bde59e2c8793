/* Keeps sites by code. */
#include "haulplan/model/sites.h"

#include "haulplan/model/network.h"

#include <stdlib.h>
#include <string.h>

double great_circle_km(Coordinates a, Coordinates b) {
    const double radians = M_PI / 180;
    double north = sin((b.latitude - a.latitude) * radians / 2);
    double east = sin((b.longitude - a.longitude) * radians / 2);
    double haversine =
        north * north + cos(a.latitude * radians) * cos(b.latitude * radians) * east * east;
    return 2 * EARTH_RADIUS_KM * asin(sqrt(haversine > 1 ? 1 : haversine));
}

ImportSite *site_list_add(SiteList *list, const char *code) {
    int32_t index = code ? code_set_add(&list->codes, code, strlen(code)) : -1;
    if (index == list->count) {
        RESERVE(list->sites, list->capacity, list->count + 1);
        code = arena_text(&list->arena, code);
        list->sites[list->count++] =
            (ImportSite){.code = code, .query = code, .position = COORDINATES_UNKNOWN};
    }
    return index < 0 ? NULL : &list->sites[index];
}

ImportSite *site_list_find(SiteList *list, const char *code) {
    int32_t index = code ? code_set_find(&list->codes, code, strlen(code)) : -1;
    return index < 0 ? NULL : &list->sites[index];
}

void site_list_free(SiteList *list) {
    free(list->sites);
    free(list->lanes);
    code_set_free(&list->codes);
    arena_free(&list->arena);
}
