/* Writes a table request as OSRM's HTTP API describes it, and checks every part of the reply. */
#include "haulplan/formats/osrm.h"

#include "formats/roads/http.h"
#include "haulplan/base/sleep.h"
#include "haulplan/model/remarks.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_WAIT_S 0.25
#define LONGEST_WAIT_S 30.0

/* No road is this long, in metres or in seconds. */
#define FIGURE_MAX 1e8

enum {
    TRIES = 4,
    HTTP_OK = 200,
    HTTP_TIMEOUT = 408,
    HTTP_TOO_LARGE = 413,
    HTTP_URL_TOO_LONG = 414
};
enum { HTTP_TOO_MANY = 429, HTTP_SERVER_ERRORS = 500 };

struct OsrmClient {
    HttpClient *http;
    const char *service; /* up to the coordinates */
    const char *query;   /* the user's own, such as a key, with an & after it; or "" */
    Arena arena;
};

OsrmClient *osrm_open(const char *url, double timeout_s, Error *error) {
    if (strncasecmp(url, "http://", strlen("http://")) != 0 &&
        strncasecmp(url, "https://", strlen("https://")) != 0) {
        error_set(error, ERROR_INPUT, "--osrm must be a URL such as http://localhost:5000");
        return NULL;
    }
    HttpClient *http = http_open(timeout_s, error);
    if (!http) {
        return NULL;
    }
    OsrmClient *client = NEW_ARRAY(OsrmClient, 1);
    size_t length = strcspn(url, "?");
    client->http = http;
    client->query = url[length] ? arena_format(&client->arena, "%s&", url + length + 1) : "";
    while (url[length - 1] == '/') {
        length--;
    }
    client->service = arena_format(&client->arena, "%.*s%s/", (int)length, url,
                                   strstr(url, "/table/v1/") ? "" : "/table/v1/driving");
    return client;
}

void osrm_close(OsrmClient *client) {
    if (client) {
        http_close(client->http);
        arena_free(&client->arena);
        free(client);
    }
}

static char *make_url(const OsrmClient *client, const OsrmTable *table) {
    char *url = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&url, &size);
    if (!stream) {
        memory_exhausted();
    }
    int32_t count = table->source_count + table->destination_count;
    fputs(client->service, stream);
    for (int32_t i = 0; i < count; i++) {
        Coordinates position = table->places[i]->position;
        fprintf(stream, "%s%.6f,%.6f", i ? ";" : "", position.longitude, position.latitude);
    }
    fprintf(stream, "?%sannotations=duration,distance", client->query);
    for (int32_t i = 0; i < count; i++) {
        fprintf(stream, "%s%d",
                i == 0                     ? "&sources="
                : i == table->source_count ? "&destinations="
                                           : ";",
                i);
    }
    if (fclose(stream) != 0) {
        memory_exhausted();
    }
    return url;
}

static bool read_matrix(const json_t *rows, const OsrmTable *table, double unit, double *figures) {
    bool whole = json_array_size(rows) == (size_t)table->source_count;
    for (int32_t from = 0; whole && from < table->source_count; from++) {
        const json_t *row = json_array_get(rows, (size_t)from);
        whole = json_array_size(row) == (size_t)table->destination_count;
        for (int32_t to = 0; whole && to < table->destination_count; to++) {
            const json_t *cell = json_array_get(row, (size_t)to);
            double figure = json_number_value(cell);
            /* Between two points on one stretch of road, OSRM may give a hair less than nothing. */
            whole = json_is_null(cell) ||
                    (json_is_number(cell) && figure > -100 && figure < FIGURE_MAX);
            *figures++ = json_is_null(cell) ? NAN : fmax(figure, 0) / unit;
        }
    }
    return whole;
}

static bool read_table(const json_t *reply, const OsrmTable *table) {
    for (int32_t i = 0; i < table->source_count + table->destination_count; i++) {
        bool is_source = i < table->source_count;
        const json_t *point =
            json_array_get(json_object_get(reply, is_source ? "sources" : "destinations"),
                           (size_t)(is_source ? i : i - table->source_count));
        table->off_road_km[i] = json_number_value(json_object_get(point, "distance")) / 1000;
    }
    return read_matrix(json_object_get(reply, "distances"), table, 1000, table->km) &&
           read_matrix(json_object_get(reply, "durations"), table, 60, table->minutes);
}

/* The message ends with the coordinate's number. */
static const char *place_without_road(const OsrmTable *table, const char *message) {
    const char *last = strrchr(message, ' ');
    char *end = NULL;
    long index = last ? strtol(last + 1, &end, 10) : -1;
    bool named = last && end > last + 1 && index >= 0 &&
                 index < table->source_count + table->destination_count;
    return named ? table->places[index]->code : NULL;
}

static OsrmAnswer judge_reply(HttpReply reply, const OsrmTable *table, Error *error) {
    json_t *root = json_loadb(reply.body, (size_t)reply.length, 0, NULL);
    const char *code = json_string_value(json_object_get(root, "code"));
    const char *message = json_string_value(json_object_get(root, "message"));
    const char *place = code && message && strcmp(code, "NoSegment") == 0
                            ? place_without_road(table, message)
                            : NULL;
    OsrmAnswer answer = OSRM_FAILED;
    if (reply.status == HTTP_TOO_LARGE || reply.status == HTTP_URL_TOO_LONG ||
        (code && strcmp(code, "TooBig") == 0)) {
        answer = OSRM_TOO_BIG;
        error_set(error, ERROR_INPUT, "the OSRM server refuses even one leg as too big a request");
    } else if (!code) {
        error_set(error, ERROR_SYSTEM,
                  "the server answered with HTTP status %d, and not as OSRM does; check --osrm",
                  reply.status);
    } else if (place) {
        error_set(error, ERROR_INPUT,
                  "the OSRM server found no road near '%s' (NoSegment); check its coordinates",
                  place);
    } else if (strcmp(code, "Ok") != 0 || reply.status != HTTP_OK) {
        error_set(error, ERROR_INPUT, "the OSRM server refused the request: %s: %.300s",
                  excerpt_of(code).text, message ? message : "it gives no reason");
    } else if (read_table(root, table)) {
        answer = OSRM_ANSWERED;
    } else {
        error_set(error, ERROR_SYSTEM,
                  "the OSRM server's reply is no full table of distances and durations");
    }
    json_decref(root);
    return answer;
}

OsrmAnswer osrm_ask(OsrmClient *client, const OsrmTable *table, Error *error) {
    char *url = make_url(client, table);
    HttpReply reply = {0};
    int32_t tries = 1;
    for (double wait_s = FIRST_WAIT_S;; tries++) {
        reply = http_get(client->http, url);
        bool may_pass = reply.may_pass || reply.status == HTTP_TIMEOUT ||
                        reply.status == HTTP_TOO_MANY || reply.status >= HTTP_SERVER_ERRORS;
        if (!may_pass || tries == TRIES) {
            break;
        }
        sleep_seconds(fmin(fmax(wait_s, reply.retry_after_s), LONGEST_WAIT_S));
        wait_s *= 3;
    }
    free(url);
    if (reply.status == 0) {
        error_set(error, ERROR_SYSTEM, "the OSRM server gave no answer in %d tr%s: %s", tries,
                  tries == 1 ? "y" : "ies", reply.body);
        return OSRM_FAILED;
    }
    return judge_reply(reply, table, error);
}
