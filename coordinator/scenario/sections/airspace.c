// The `airspace` section: where vehicles may fly, and how far they keep from everything else.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"

static void read_separation(Reader *reader, const Node *node, Separation *rule)
{
    if (!node || node->kind != NODE_MAP) {
        rule->horizontal = reader_number(reader, node, DISTANCE, rule->horizontal);
        return;
    }

    // Either distance suffices, so a zero would switch the whole rule off.
    const Node *map = reader_map(reader, node, WORDS("horizontal", "vertical"));
    rule->horizontal = reader_number(reader, reader_need(reader, map, "horizontal"), SIZE, 0);
    rule->vertical = reader_number(reader, reader_need(reader, map, "vertical"), SIZE, 0);
    rule->layered = true;
}

void section_airspace(Reader *reader, const Node *node, Airspace *airspace)
{
    const Node *map =
        reader_map(reader, node, WORDS("boundary", "floor", "ceiling", "separation", "clearance"));

    const Node *boundary = node_get(map, "boundary");
    reader_refuse(reader, boundary, "file");
    airspace->boundary = geometry_read_polygon(reader, boundary);

    const Node *lower = node_get(map, "floor"), *upper = node_get(map, "ceiling");
    airspace->floor = reader_number(reader, lower, LOWER_BOUND, airspace->floor);
    airspace->ceiling = reader_number(reader, upper, UPPER_BOUND, airspace->ceiling);
    if (airspace->floor > airspace->ceiling)
        reader_fail(reader, reader_culprit(lower, upper), "the floor, %g, is above the ceiling, %g",
                    airspace->floor, airspace->ceiling);

    read_separation(reader, node_get(map, "separation"), &airspace->separation);
    airspace->clearance =
        reader_number(reader, node_get(map, "clearance"), DISTANCE, airspace->clearance);
}
