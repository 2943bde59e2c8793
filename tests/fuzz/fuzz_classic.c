/* The thesis's two files, with a slash between them. What is read must survive being written. */
#include "fuzzing.h"

#include "haulplan/formats/classic_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_both(const char *bytes, size_t size, ClassicCase *data) {
    const InputLimits limits = {.max_loads = 1000, .max_places = 100, .max_vehicles = 100};
    const char *slash = memchr(bytes, '/', size);
    size_t first = slash ? (size_t)(slash - bytes) : size;
    int costs = file_of(bytes, first);
    int orders = file_of(slash ? slash + 1 : "", slash ? size - first - 1 : 0);
    Error error;
    bool read = classic_read_costs(costs, &limits, data, &error) &&
                classic_read_orders(orders, &limits, data, &error);
    close(costs);
    close(orders);
    return read;
}

static void check_round_trip(const ClassicCase *data) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    classic_write_costs(stream, data);
    fputc('/', stream);
    classic_write_orders(stream, data);
    fclose(stream);
    ClassicCase again = {0};
    require(read_both(text, size, &again) && again.order_count == data->order_count);
    for (int32_t i = 0; i < data->origin_count * data->destination_count; i++) {
        require(again.loaded_costs[i] == data->loaded_costs[i] &&
                again.empty_costs[i] == data->empty_costs[i]);
    }
    for (int32_t i = 0; i < data->order_count; i++) {
        require(again.orders[i].origin == data->orders[i].origin &&
                again.orders[i].destination == data->orders[i].destination);
    }
    classic_case_free(&again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ClassicCase read = {0};
    if (read_both((const char *)data, size, &read)) {
        check_round_trip(&read);
    }
    classic_case_free(&read);
    return 0;
}
