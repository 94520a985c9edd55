// The `traffic` section, and its like in `simulation`: things that move on timed paths.
#include "coordinator/scenario/sections/sections.h"

// s between two points of a path, so that the speed between them is finite.
#define SHORTEST_LEG 1e-6
#define USUAL_SIZE 6 // m across: a light aircraft or a boat

static void read_path(Reader *reader, const Node *node, Trajectory *trajectory)
{
    int count = reader_list(reader, node);
    if (node && count < 2)
        reader_fail(reader, node, "expected at least 2 points [t, x, y, z], found %d", count);

    double previous = -INFINITY;
    for (int i = 0; i < count && !reader->failed; i++) {
        const Node *row = reader_tuple(reader, node_item(node, i), 4, "[t, x, y, z]");
        double time = reader_number(reader, node_item(row, 0), BETWEEN(-LATEST, LATEST), 0);
        Vec3 position;
        position.x = reader_number(reader, node_item(row, 1), COORDINATE, 0);
        position.y = reader_number(reader, node_item(row, 2), COORDINATE, 0);
        position.z = reader_number(reader, node_item(row, 3), COORDINATE, 0);
        if (time - previous < SHORTEST_LEG)
            reader_fail(reader, row, "expected times that increase, found %g after %g", time,
                        previous);
        else
            trajectory_add_waypoint(trajectory, time, position);
        previous = time;
    }
}

// Reads what traffic and movers have in common, from item number `index` of a list.
static Traffic read_moving(Reader *reader, const Node *list, int index, const Node *map)
{
    const char *id = reader_name(reader, node_get(map, "id"), NULL);
    Traffic moving = {.id = id ? text_copy(id) : text_format("%s.%d", list->key, index)};
    moving.size = reader_number(reader, node_get(map, "size"), SIZE, USUAL_SIZE);
    read_path(reader, reader_need(reader, map, "path"), &moving.trajectory);
    return moving;
}

void section_traffic(Reader *reader, const Node *node, TrafficArray *traffic)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++) {
        const Node *map =
            reader_map(reader, node_item(node, i), WORDS("id", "radius", "size", "path"));
        double radius = reader_number(reader, reader_need(reader, map, "radius"), DISTANCE, 0);
        ARRAY_PUSH(traffic, read_moving(reader, node, i, map));
        ARRAY_LAST(traffic).radius = radius;
    }
}

void section_movers(Reader *reader, const Node *node, TrafficArray *movers)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++) {
        const Node *map = reader_map(reader, node_item(node, i), WORDS("id", "size", "path"));
        ARRAY_PUSH(movers, read_moving(reader, node, i, map));
    }
}
