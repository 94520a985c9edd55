// Real vehicles: the errors that their margins allow for, and what cannot be asked of them.
#include "coordinator/scenario/sections/sections.h"
#include "core/base/angle.h"

// For an uncorrected satellite receiver and a hobby-grade compass, on a day of light wind.
#define USUAL_POSITION 1.5 // m
#define USUAL_ATTITUDE 2.0 // degrees
#define USUAL_GUST 0.5     // m/s
#define USUAL_WIND 1.5     // m/s

static Uncertainty read_uncertainty(Reader *reader, const Node *node)
{
    // No real vehicle is without error, so none of these may be zero.
    const Node *map = reader_map(reader, node, WORDS("position", "attitude", "gust", "wind"));
    Uncertainty uncertainty;
    uncertainty.position =
        reader_number(reader, node_get(map, "position"), BETWEEN(0.02, 1000), USUAL_POSITION);
    uncertainty.attitude =
        radians(reader_number(reader, node_get(map, "attitude"), BETWEEN(0.1, 45), USUAL_ATTITUDE));
    uncertainty.gust =
        reader_number(reader, node_get(map, "gust"), BETWEEN(0.1, FASTEST), USUAL_GUST);
    uncertainty.wind =
        reader_number(reader, node_get(map, "wind"), BETWEEN(0.1, FASTEST), USUAL_WIND);
    return uncertainty;
}

void section_real(Reader *reader, const Node *map, Vehicle *vehicle)
{
    const Node *real = node_get(map, "real"), *uncertainty = node_get(map, "uncertainty");
    vehicle->real = reader_flag(reader, real);
    vehicle->uncertainty = read_uncertainty(reader, uncertainty);
    if (!vehicle->real)
        return;

    if (!reader->anchored)
        reader_fail(reader, real, "a real vehicle needs the scenario to have an 'origin'");
    if (vehicle->start.time > 0)
        reader_fail(reader, node_get(node_get(map, "start"), "time"),
                    "a real vehicle is in the air at the launch; expected 0");
    if (vehicle->end.then == ENDING_EXIT)
        reader_fail(reader, node_get(node_get(map, "end"), "then"),
                    "a real vehicle cannot vanish from the airspace; expected hold");
    if (node_get(map, "detector"))
        reader_fail(reader, node_get(map, "detector"),
                    "a real vehicle's detector is on board; give it to skein-agent there");
}
