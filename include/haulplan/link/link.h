/* The link: it serves haulplan's tables in a PostgreSQL database, and plans each batch in an SQLite
 * file of its own. docs/internals/link.md has the method.
 *
 * `conninfo` is anything that libpq takes. No error or log entry holds its password. */
#ifndef HAULPLAN_LINK_LINK_H
#define HAULPLAN_LINK_LINK_H

#include "haulplan/daemon/settings.h"
#include "haulplan/store/database.h"

typedef struct LinkInstallation {
    int format_found; /* 0 if the schema had no haulplan tables */
    bool changed;
    char missing_roles[128]; /* those that the user may not create; or empty */
} LinkInstallation;

/* Creates or migrates the schema `haulplan` in one transaction. New tables get their first rows
 * from `fresh`, a database that has just been created. */
bool link_install(const char *conninfo, const Settings *settings, Database *fresh,
                  LinkInstallation *installation, Error *error);

typedef struct LinkOptions {
    const char *conninfo;
    SettingsSource source; /* which SIGHUP reads again */
    bool once;
} LinkOptions;

/* Runs until SIGTERM or SIGINT or, with `once`, until nothing is due. `working` is the open working
 * file at settings->database, which this closes. Returns false after an error, which it has logged.
 */
bool link_run(LinkOptions options, const Settings *settings, Database *working);

#endif
