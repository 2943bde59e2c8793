/* Brings the schema `haulplan` up to the description, from any earlier state.
 *
 * haulplan_objects lists the tables, columns and views that haulplan has made. Whatever is missing
 * from it is added with a plain CREATE or ADD COLUMN, so a name that an ERP has taken is an error
 * that undoes everything. The triggers and views are then made anew. A fingerprint of all the
 * definitions tells when there is nothing to do, and then no table is locked. */
#include "haulplan/link/link.h"

#include "haulplan/base/embedded.h"
#include "link/columns.h"
#include "link/conninfo.h"
#include "link/copy.h"
#include "link/definitions.h"
#include "link/leases.h"
#include "store/schema/schema_sql.h"

#include <assert.h>
#include <string.h>

#define NEW_VIEW "\nCREATE VIEW haulplan."

typedef struct Installer {
    Server server;
    Arena *arena;
    Database *fresh;
    const char *known; /* the names in haulplan_objects, each between spaces */
    const char *added; /* likewise, those that are new */
} Installer;

static const char *sql_file(const char *name) {
    const char *const folder = "sql/postgresql/";
    const EmbeddedFile *file = embedded_files;
    while (strncmp(file->path, folder, strlen(folder)) != 0 ||
           strcmp(file->path + strlen(folder), name) != 0) {
        file++;
        assert(file->path);
    }
    return file->text;
}

/* True if the name is new, and then it is noted. */
static bool add_name(Installer *installer, const char *name) {
    if (strstr(installer->known, arena_format(installer->arena, " %s ", name))) {
        return false;
    }
    installer->added = sql_join(installer->arena, installer->added, " ", name);
    return true;
}

static void add_table(Installer *installer, const SchemaTable *table) {
    Server *server = &installer->server;
    bool is_new = add_name(installer, table->name);
    if (is_new) {
        server_run(server, "%s", definition_of_table(table, installer->arena));
        copy_to_server(installer->fresh, table, server);
    }
    FOR_EACH_COLUMN(column, table) {
        const char *name = arena_format(installer->arena, "%s.%s", table->name, column->name);
        if (add_name(installer, name) && !is_new) {
            server_run(server, "ALTER TABLE haulplan.%s ADD COLUMN %s", table->name,
                       definition_of_column(column, installer->arena));
        }
    }
}

/* Replacing a view, unlike dropping it, keeps the ERP's views that are built on it. */
static void renew_views(Installer *installer) {
    for (const char *view = strstr(sql_file("views.sql"), NEW_VIEW); view;) {
        const char *rest = view + strlen(NEW_VIEW);
        view = strstr(rest, NEW_VIEW);
        const char *name = arena_format(installer->arena, "%.*s", (int)strcspn(rest, " "), rest);
        server_run(&installer->server, "CREATE %sVIEW haulplan.%.*s",
                   add_name(installer, name) ? "" : "OR REPLACE ",
                   (int)(view ? (size_t)(view - rest) : strlen(rest)), rest);
    }
}

static const char *fingerprint(Installer *installer) {
    Arena *arena = installer->arena;
    const char *all = arena_format(arena, "%s%s%s", sql_file("rules.sql"), sql_file("views.sql"),
                                   definition_of_triggers(arena));
    FOR_EACH_TABLE(table) { all = sql_join(arena, all, "", definition_of_table(table, arena)); }
    server_run(&installer->server, "SELECT encode(sha256(convert_to(%s, 'UTF8')), 'hex')",
               server_quote(&installer->server, all));
    return arena_text(arena, server_text(&installer->server, 0, 0));
}

static void migrate(Installer *installer, const char *new_fingerprint) {
    Server *server = &installer->server;
    server_run(server, "SELECT ' ' || string_agg(name, ' ') || ' ' FROM haulplan.haulplan_objects");
    installer->known = arena_text(installer->arena, server_text(server, 0, 0));
    FOR_EACH_TABLE(table) { add_table(installer, table); }
    server_run(server, "%s%s", sql_file("rules.sql"), definition_of_triggers(installer->arena));
    renew_views(installer);
    server_run(server,
               "INSERT INTO haulplan.haulplan_objects SELECT string_to_table('%s', ' '); "
               "DELETE FROM haulplan.haulplan_format; "
               "INSERT INTO haulplan.haulplan_format VALUES (%d, '%s')",
               installer->added, DATABASE_FORMAT, new_fingerprint);
}

/* Roles belong to the whole server, so another database may have made them, or be making them. */
static bool grant_role(Installer *installer, LinkRole role) {
    Server *server = &installer->server;
    const char *name = role_names[role];
    server_run(server,
               "DO $$ BEGIN CREATE ROLE %s; EXCEPTION WHEN duplicate_object OR unique_violation "
               "OR insufficient_privilege THEN NULL; END $$",
               name);
    if (server_run(server, "SELECT FROM pg_roles WHERE rolname = '%s'", name) == 0) {
        return false;
    }
    server_run(server, "%s", definition_of_grants(role, installer->arena));
    if (role != ROLE_LINK) {
        server_run(server, "SELECT string_agg('haulplan.' || name, ', ') "
                           "FROM haulplan.haulplan_objects JOIN pg_views "
                           "ON schemaname = 'haulplan' AND viewname = name");
        server_run(server, "GRANT SELECT ON %s TO %s", server_text(server, 0, 0), name);
    }
    return true;
}

static void grant_roles(Installer *installer, LinkInstallation *installation) {
    const char *missing = "";
    for (LinkRole role = 0; role < ROLE_COUNT; role++) {
        if (!grant_role(installer, role)) {
            missing = sql_join(installer->arena, missing, ", ", role_names[role]);
        }
    }
    snprintf(installation->missing_roles, sizeof installation->missing_roles, "%s", missing);
}

static bool install(Installer *installer, int lock_wait_ms, LinkInstallation *installation,
                    Error *error) {
    Server *server = &installer->server;
    server_run(server,
               "BEGIN; SELECT pg_advisory_xact_lock(hashtext('haulplan link --init')); "
               "SET LOCAL lock_timeout = %d",
               lock_wait_ms > 0 ? lock_wait_ms : 1);
    int format = leases_schema_format(server);
    if (format > DATABASE_FORMAT) {
        return leases_check_format(server, error);
    }
    if (format == 0) {
        server_run(server, "%s", sql_file("bookkeeping.sql"));
    }
    const char *wanted = fingerprint(installer);
    installation->format_found = format;
    installation->changed = !server_run(
        server, "SELECT FROM haulplan.haulplan_format WHERE fingerprint = '%s'", wanted);
    if (installation->changed) {
        migrate(installer, wanted);
    }
    grant_roles(installer, installation);
    if (!database_ok(installer->fresh, error)) {
        return false;
    }
    server_run(server, "COMMIT");
    return server_ok(server, error) ||
           FAIL(error, error->kind, "the schema haulplan is unchanged; %s", error->text);
}

bool link_install(const char *conninfo, const Settings *settings, Database *fresh,
                  LinkInstallation *installation, Error *error) {
    Installer installer = {.server = {conninfo, "haulplan init"}, .fresh = fresh, .added = ""};
    installer.arena = &installer.server.arena;
    bool installed = conninfo_check(conninfo, error) && server_connect(&installer.server, error) &&
                     install(&installer, settings_lock_wait_ms(settings), installation, error);
    server_close(&installer.server);
    return installed;
}
