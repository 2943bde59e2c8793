/* Builds the links of a support, and picks the vehicles that work. */
#include "solve/cuts/links.h"

#include <stdlib.h>

static void add_link(Links *links, int32_t from, Link link) {
    links->origin[links->count] = from;
    links->links[links->count++] = link;
}

static void choose_drivers(Links *links) {
    const MoveGraph *graph = links->graph;
    Buckets waiting = buckets_of(graph->start_of, graph->problem->vehicle_count, graph->tail_count);
    for (int32_t start = graph->delivery_count; start < graph->tail_count; start++) {
        int32_t end = graph_head_node(graph, graph->tails[start].end);
        const VehicleId *vehicle = &waiting.items[waiting.first[start]];
        for (int32_t i = links->leaving.first[start]; i < links->leaving.first[start + 1]; i++) {
            for (int32_t truck = 0; truck < links->links[links->leaving.items[i]].left; truck++) {
                links->drivers[links->driver_count++] = (Driver){*vehicle++, start, end, {0}};
            }
        }
    }
    buckets_free(&waiting);
}

void links_init(Links *links, const MoveGraph *graph, const ArcSupport *support) {
    const Problem *problem = graph->problem;
    int32_t most = support->count + problem->class_count;
    *links = (Links){.graph = graph,
                     .links = NEW_ARRAY(Link, most),
                     .origin = NEW_ARRAY(int32_t, most),
                     .drivers = NEW_ARRAY(Driver, problem->vehicle_count)};
    for (int32_t i = 0; i < support->count; i++) {
        const SupportArc *arc = &support->arcs[i];
        if (!graph_is_idle(graph, arc->tail, arc->head)) {
            int32_t trucks = (int32_t)lround(arc->amount);
            add_link(links, arc->tail, (Link){graph_head_node(graph, arc->head), trucks, NONE});
        }
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        add_link(links, graph_head_node(graph, graph->pickup_of[c]),
                 (Link){graph->delivery_of[c], problem->classes[c].count, c});
    }
    links->leaving = buckets_of(links->origin, links->count, graph_node_count(graph));
    choose_drivers(links);
}

void links_free(Links *links) {
    for (int32_t d = 0; d < links->driver_count; d++) {
        free(links->drivers[d].path.links);
    }
    free(links->drivers);
    free(links->links);
    free(links->origin);
    buckets_free(&links->leaving);
}
