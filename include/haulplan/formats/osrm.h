/* A client of an OSRM server's table service. */
#ifndef HAULPLAN_FORMATS_OSRM_H
#define HAULPLAN_FORMATS_OSRM_H

#include "haulplan/base/error.h"
#include "haulplan/model/sites.h"

typedef struct OsrmClient OsrmClient;

/* `url` is the server's root, or that followed by /table/v1/PROFILE. NULL on failure. */
OsrmClient *osrm_open(const char *url, double timeout_s, Error *error);
/* Takes NULL. */
void osrm_close(OsrmClient *client);

/* The caller gives the places and room for the answers, by source and then by destination. */
typedef struct OsrmTable {
    const ImportSite *const *places; /* the sources, then the destinations */
    int32_t source_count, destination_count;
    double *km, *minutes; /* NAN where there is no route */
    double *off_road_km;  /* by place: how far the server moved it to reach a road */
} OsrmTable;

typedef enum OsrmAnswer { OSRM_FAILED, OSRM_ANSWERED, OSRM_TOO_BIG } OsrmAnswer;

/* Tries again after a failure that may pass, such as a time-out. */
OsrmAnswer osrm_ask(OsrmClient *client, const OsrmTable *table, Error *error);

#endif
