/* Finds places on the map by their names, offline. docs/manual/lists.md gives the method. */
#ifndef HAULPLAN_FORMATS_LOCATOR_H
#define HAULPLAN_FORMATS_LOCATOR_H

#include "haulplan/base/error.h"
#include "haulplan/model/remarks.h"
#include "haulplan/model/sites.h"

typedef struct LocatorOptions {
    const char *countries;         /* codes or names with commas between them, or NULL */
    const char *const *gazetteers; /* GeoNames files, which outrank the system's; ends with NULL */
} LocatorOptions;

/* Gives each wanted site a position and a time zone, or else a problem. One that costs name can do
 * without either. */
bool locator_find_sites(SiteList *list, const LocatorOptions *options, Remarks *notes,
                        Error *error);

/* Sets `km` on the lanes whose distances fit the map, and notes the rest. */
void locator_judge_distances(SiteList *list, Remarks *notes);

/* The user's own place that the site's code nearly spells, or NULL. */
const ImportSite *locator_near_own_site(const SiteList *list, const ImportSite *site);

#endif
