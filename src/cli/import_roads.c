/* Cuts the missing legs into tiles that the server takes, and stores each answer at once, so that
 * an interrupted run has only the rest to ask for. */
#include "cli/import_roads.h"

#include "haulplan/base/clock.h"
#include "haulplan/daemon/progress.h"
#include "haulplan/formats/osrm.h"
#include "haulplan/model/remarks.h"
#include "haulplan/model/units.h"
#include "haulplan/store/importer.h"
#include "haulplan/store/roads.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A server moves each place to the nearest road of its map, however far off that is. */
#define OFF_MAP_KM 20.0
#define QUIET_S 2.0

enum { DEFAULT_TABLE_SIZE = 100, TABLE_SIZE_MAX = 1000, DEFAULT_TIMEOUT_S = 60, BAR_WIDTH = 24 };

/* A tile is asked for in exact pieces if this many will do; else in one piece with some waste. */
enum { PIECES_MAX = 6 };

typedef struct RoadFetch {
    Database *database;
    OsrmClient *client;
    RoadPlan plan;
    int32_t side; /* the most sources, and the most destinations, of a request */
    int64_t done, stored, closed;
    bool *off_map; /* by place */
    ProgressLine line;
    double began_s;
} RoadFetch;

/* Places by number: the sources, then the destinations. */
typedef struct RoadPiece {
    int32_t places[TABLE_SIZE_MAX];
    int32_t source_count, count;
} RoadPiece;

typedef struct RoadTile {
    int32_t from, from_end, to, to_end;
} RoadTile;

bool road_options_parse(const Invocation *call, RoadOptions *options) {
    *options = (RoadOptions){option_text(call, "osrm"), DEFAULT_TABLE_SIZE, DEFAULT_TIMEOUT_S,
                             option_given(call, "dry-run")};
    return option_integer(call, "osrm-table-size", 2, TABLE_SIZE_MAX, &options->table_size) &&
           option_number(call, "osrm-timeout", 0.1, 3600, &options->timeout_s);
}

static bool is_missing(const RoadFetch *fetch, int32_t from, int32_t to) {
    return *road_plan_missing(&fetch->plan, from, to);
}

static void show_progress(RoadFetch *fetch) {
    if (isatty(STDERR_FILENO) || clock_seconds() > fetch->began_s + QUIET_S) {
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '.', BAR_WIDTH);
        memset(bar, '#', (size_t)(BAR_WIDTH * fetch->done / fetch->plan.missing_count));
        char text[sizeof fetch->line.text];
        snprintf(text, sizeof text, "roads [%s] %" PRId64 " of %" PRId64 " legs", bar, fetch->done,
                 fetch->plan.missing_count);
        progress_line_show(&fetch->line, "roads", text);
    }
}

static bool store_answer(RoadFetch *fetch, const RoadPiece *piece, const OsrmTable *table,
                         Error *error) {
    for (int32_t i = 0; i < piece->count; i++) {
        fetch->off_map[piece->places[i]] |= table->off_road_km[i] > OFF_MAP_KM;
    }
    int32_t cells = table->source_count * table->destination_count;
    RoadLeg *legs = NEW_ARRAY(RoadLeg, cells);
    int32_t count = 0;
    int32_t closed = 0;
    for (int32_t cell = 0; cell < cells; cell++) {
        RoadLeg leg = {piece->places[cell / table->destination_count],
                       piece->places[piece->source_count + cell % table->destination_count],
                       table->km[cell], table->minutes[cell]};
        if (is_missing(fetch, leg.from, leg.to) && !fetch->off_map[leg.from] &&
            !fetch->off_map[leg.to]) {
            legs[count++] = leg;
            closed += isnan(leg.km + leg.minutes) != 0;
        }
        fetch->done += is_missing(fetch, leg.from, leg.to);
        *road_plan_missing(&fetch->plan, leg.from, leg.to) = false;
    }
    bool stored = road_plan_store(fetch->database, &fetch->plan, legs, count, error);
    fetch->stored += stored ? count - closed : 0;
    fetch->closed += stored ? closed : 0;
    free(legs);
    return stored;
}

static OsrmAnswer ask_piece(RoadFetch *fetch, const RoadPiece *piece, Error *error) {
    Arena arena = {0};
    const ImportSite **places = arena_zeroed(&arena, (size_t)piece->count, sizeof *places);
    for (int32_t i = 0; i < piece->count; i++) {
        places[i] = &fetch->plan.places.sites[piece->places[i]];
    }
    size_t cells = (size_t)piece->source_count * (size_t)(piece->count - piece->source_count);
    OsrmTable table = {places,
                       piece->source_count,
                       piece->count - piece->source_count,
                       arena_zeroed(&arena, cells, sizeof(double)),
                       arena_zeroed(&arena, cells, sizeof(double)),
                       arena_zeroed(&arena, (size_t)piece->count, sizeof(double))};
    show_progress(fetch);
    OsrmAnswer answer = osrm_ask(fetch->client, &table, error);
    if (answer == OSRM_ANSWERED && !store_answer(fetch, piece, &table, error)) {
        answer = OSRM_FAILED;
    }
    arena_free(&arena);
    return answer;
}

static bool lacks_any(const RoadFetch *fetch, RoadTile tile, int32_t from) {
    return memchr(road_plan_missing(&fetch->plan, from, tile.to), true,
                  (size_t)(tile.to_end - tile.to));
}

/* No place lacks the leg to itself, so that one makes no difference. */
static bool lack_the_same(const RoadFetch *fetch, RoadTile tile, int32_t a, int32_t b) {
    for (int32_t to = tile.to; to < tile.to_end; to++) {
        if (is_missing(fetch, a, to) != is_missing(fetch, b, to) && to != a && to != b) {
            return false;
        }
    }
    return lacks_any(fetch, tile, b);
}

static int32_t count_pieces(const RoadFetch *fetch, RoadTile tile) {
    int32_t firsts[PIECES_MAX + 1];
    int32_t count = 0;
    for (int32_t from = tile.from; from < tile.from_end && count <= PIECES_MAX; from++) {
        bool is_new = lacks_any(fetch, tile, from);
        for (int32_t i = 0; i < count && is_new; i++) {
            is_new = !lack_the_same(fetch, tile, firsts[i], from);
        }
        firsts[count] = from;
        count += is_new;
    }
    return count;
}

/* The sources that lack what `first` does, or all that lack anything, and what they lack. */
static void make_piece(const RoadFetch *fetch, RoadTile tile, int32_t first, bool exact,
                       RoadPiece *piece) {
    piece->count = 0;
    for (int32_t from = first; from < tile.from_end; from++) {
        if (exact ? lack_the_same(fetch, tile, first, from) : lacks_any(fetch, tile, from)) {
            piece->places[piece->count++] = from;
        }
    }
    piece->source_count = piece->count;
    for (int32_t to = tile.to; to < tile.to_end; to++) {
        bool lacked = false;
        for (int32_t i = 0; i < piece->source_count && !lacked; i++) {
            lacked = is_missing(fetch, piece->places[i], to);
        }
        if (lacked) {
            piece->places[piece->count++] = to;
        }
    }
}

static OsrmAnswer fetch_tile(RoadFetch *fetch, RoadTile tile, Error *error) {
    bool exact = count_pieces(fetch, tile) <= PIECES_MAX;
    OsrmAnswer answer = OSRM_ANSWERED;
    for (int32_t from = tile.from; from < tile.from_end && answer == OSRM_ANSWERED; from++) {
        if (lacks_any(fetch, tile, from)) {
            RoadPiece piece;
            make_piece(fetch, tile, from, exact, &piece);
            answer = ask_piece(fetch, &piece, error);
        }
    }
    return answer;
}

/* A server does not tell its limit, so a refusal halves the tiles and starts over. */
static bool fetch_all(RoadFetch *fetch, Error *error) {
    int32_t count = fetch->plan.places.count;
    OsrmAnswer answer = OSRM_TOO_BIG;
    for (int32_t side = min32(fetch->side, count); side > 0 && answer == OSRM_TOO_BIG; side /= 2) {
        answer = OSRM_ANSWERED;
        for (int32_t from = 0; from < count && answer == OSRM_ANSWERED; from += side) {
            for (int32_t to = 0; to < count && answer == OSRM_ANSWERED; to += side) {
                answer = fetch_tile(
                    fetch, (RoadTile){from, min32(from + side, count), to, min32(to + side, count)},
                    error);
            }
        }
    }
    progress_line_clear(&fetch->line);
    return answer == OSRM_ANSWERED;
}

static void note_places(const RoadFetch *fetch) {
    ShortList off_map = {0};
    for (int32_t i = 0; i < fetch->plan.places.count; i++) {
        if (fetch->off_map[i]) {
            short_list_add(&off_map, "'%s'", excerpt_of(fetch->plan.places.sites[i].code).text);
        }
    }
    if (off_map.count > 0) {
        command_note("stored no roads for %s, as the server's map has no road within %g km",
                     off_map.text, OFF_MAP_KM);
    }
    if (fetch->plan.unplaced > 0) {
        command_note("%d of the batch's places %s no coordinates, and so no roads",
                     fetch->plan.unplaced, fetch->plan.unplaced == 1 ? "has" : "have");
    }
}

static bool fetch_missing(RoadFetch *fetch, const RoadOptions *options, FILE *account,
                          Error *error) {
    const RoadPlan *plan = &fetch->plan;
    Excerpt table = excerpt_of(plan->cost_table);
    if (plan->places.count == 0) {
        return FAIL(error, ERROR_INPUT, "no place has coordinates; import locations first");
    }
    if (options->dry_run) {
        fprintf(account, "Would ask for %" PRId64 " missing leg%s of the cost table '%s'.\n",
                plan->missing_count, plural_s(plan->missing_count), table.text);
        return true;
    }
    fetch->off_map = NEW_ARRAY(bool, plan->places.count);
    if (!fetch_all(fetch, error)) {
        return fetch->stored + fetch->closed > 0 &&
               FAIL(error, error->kind,
                    "%s; %" PRId64 " of the %" PRId64
                    " missing legs are stored, and 'import roads' asks only for the rest",
                    error->text, fetch->stored + fetch->closed, plan->missing_count);
    }
    if (!database_begin_write(fetch->database, error)) {
        return false;
    }
    import_refresh_rate_tables(fetch->database, plan->cost_table);
    if (!database_commit(fetch->database, error)) {
        return false;
    }
    note_places(fetch);
    fprintf(account, "Imported the roads of %" PRId64 " missing leg%s into the cost table '%s'",
            fetch->stored, plural_s(fetch->stored), table.text);
    if (fetch->closed > 0) {
        fprintf(account, ", and closed %" PRId64 " that no road joins", fetch->closed);
    }
    fputs(".\n", account);
    return true;
}

bool import_roads(Database *database, const char *cost_table, int64_t batch_id,
                  const RoadOptions *options, FILE *account, Error *error) {
    RoadFetch fetch = {.database = database,
                       .client = osrm_open(options->url, options->timeout_s, error),
                       .side = (int32_t)options->table_size / 2,
                       .began_s = clock_seconds()};
    bool fetched = fetch.client &&
                   road_plan_read(database, cost_table, batch_id, &fetch.plan, error) &&
                   fetch_missing(&fetch, options, account, error);
    osrm_close(fetch.client);
    road_plan_free(&fetch.plan);
    free(fetch.off_map);
    return fetched;
}
