// The `traffic` section: things that move on known, timed paths.
#include "coordinator/scenario/sections/sections.h"

// s between two points of a path, so that the speed between them is finite.
#define SHORTEST_LEG 1e-6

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

void section_traffic(Reader *reader, const Node *node, TrafficArray *traffic)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++) {
        const Node *map = reader_map(reader, node_item(node, i), WORDS("id", "radius", "path"));
        const char *id = reader_name(reader, node_get(map, "id"), NULL);
        Traffic other = {.id = id ? text_copy(id) : text_format("%s.%d", node->key, i)};
        other.radius = reader_number(reader, reader_need(reader, map, "radius"), DISTANCE, 0);
        read_path(reader, reader_need(reader, map, "path"), &other.trajectory);
        ARRAY_PUSH(traffic, other);
    }
}
