/* The fields of each kind of import. */
#include "haulplan/model/records.h"

#include <string.h>

const char *const record_kind_names[] = {"orders",    "vehicles", "costs",
                                         "locations", "baseline", NULL};

static const RecordField FIELDS[RECORD_KIND_COUNT][RECORD_FIELDS_MAX] = {
    [RECORD_ORDERS] = {{"reference", VALUE_TEXT, NEED_OPTIONAL},
                       {"origin", VALUE_TEXT, NEED_REQUIRED},
                       {"destination", VALUE_TEXT, NEED_REQUIRED},
                       {"quantity", VALUE_QUANTITY, NEED_OPTIONAL},
                       {"load_size", VALUE_QUANTITY, NEED_OPTIONAL},
                       {"cargo", VALUE_TEXT, NEED_OPTIONAL},
                       {"equipment", VALUE_TEXT, NEED_OPTIONAL},
                       {"vehicle", VALUE_TEXT, NEED_OPTIONAL},
                       {"priority", VALUE_RANK, NEED_OPTIONAL},
                       {"pickup_from", VALUE_TIMESTAMP, NEED_OPTIONAL},
                       {"pickup_until", VALUE_TIMESTAMP, NEED_OPTIONAL},
                       {"deliver_from", VALUE_TIMESTAMP, NEED_OPTIONAL},
                       {"deliver_until", VALUE_TIMESTAMP, NEED_OPTIONAL}},
    [RECORD_VEHICLES] = {{"code", VALUE_TEXT, NEED_REQUIRED},
                         {"location", VALUE_TEXT, NEED_REQUIRED},
                         {"end_location", VALUE_TEXT, NEED_OPTIONAL},
                         {"available", VALUE_FLAG, NEED_OPTIONAL},
                         {"capacity", VALUE_QUANTITY, NEED_OPTIONAL},
                         {"equipment", VALUE_TEXT, NEED_OPTIONAL},
                         {"fixed_cost", VALUE_MONEY, NEED_OPTIONAL},
                         {"available_from", VALUE_TIMESTAMP, NEED_OPTIONAL},
                         {"available_until", VALUE_TIMESTAMP, NEED_OPTIONAL},
                         {"max_minutes", VALUE_MINUTES, NEED_OPTIONAL},
                         {"max_loads", VALUE_COUNT, NEED_OPTIONAL},
                         {"fleet", VALUE_TEXT, NEED_OPTIONAL}},
    /* `cost` and `minutes` stand for both the loaded and the empty figure. */
    [RECORD_COSTS] = {{"origin", VALUE_TEXT, NEED_REQUIRED},
                      {"destination", VALUE_TEXT, NEED_REQUIRED},
                      {"loaded_cost", VALUE_MONEY, NEED_ONE_OF},
                      {"empty_cost", VALUE_MONEY, NEED_ONE_OF},
                      {"cost", VALUE_MONEY, NEED_ONE_OF},
                      {"loaded_minutes", VALUE_MINUTES, NEED_ONE_OF},
                      {"empty_minutes", VALUE_MINUTES, NEED_ONE_OF},
                      {"minutes", VALUE_MINUTES, NEED_ONE_OF},
                      {"distance_km", VALUE_KM, NEED_ONE_OF},
                      {"cost_table", VALUE_TEXT, NEED_OPTIONAL}},
    [RECORD_LOCATIONS] = {{"code", VALUE_TEXT, NEED_REQUIRED},
                          {"name", VALUE_TEXT, NEED_OPTIONAL},
                          {"latitude", VALUE_LATITUDE, NEED_OPTIONAL},
                          {"longitude", VALUE_LONGITUDE, NEED_OPTIONAL},
                          {"load_minutes", VALUE_MINUTES, NEED_OPTIONAL},
                          {"unload_minutes", VALUE_MINUTES, NEED_OPTIONAL}},
    [RECORD_BASELINE] = {{"vehicle", VALUE_TEXT, NEED_REQUIRED},
                         {"seq", VALUE_POSITION, NEED_OPTIONAL},
                         {"order_reference", VALUE_TEXT, NEED_ONE_OF},
                         {"order_id", VALUE_ORDINAL, NEED_ONE_OF},
                         {"load_no", VALUE_ORDINAL, NEED_OPTIONAL}},
};

const RecordField *record_fields(RecordKind kind) { return FIELDS[kind]; }

int32_t record_field_index(RecordKind kind, const char *name) {
    for (int32_t i = 0; FIELDS[kind][i].name; i++) {
        if (strcmp(FIELDS[kind][i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}
