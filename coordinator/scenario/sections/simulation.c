// The `simulation` section: the truth, which only the simulator may know.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "core/base/angle.h"

#define POSITION_NOISE BETWEEN(0, 1000) // m
#define ATTITUDE_NOISE BETWEEN(0, 45)   // degrees
#define CLUTTER BETWEEN(0, 100)         // false detections in a frame

void section_wind(Reader *reader, const Node *node, Vec3 *velocity, double *gust)
{
    const Node *map = reader_map(reader, node, WORDS("velocity", "gust"));
    *velocity = geometry_read_vector(reader, node_get(map, "velocity"), BETWEEN(-FASTEST, FASTEST));
    *gust = reader_number(reader, node_get(map, "gust"), BETWEEN(0, FASTEST), 0);
}

static void read_noise(Reader *reader, const Node *node, Truth *truth)
{
    const Node *map = reader_map(reader, node, WORDS("position", "attitude", "drift"));
    truth->position_sigma = reader_number(reader, node_get(map, "position"), POSITION_NOISE, 0);
    truth->attitude_sigma =
        radians(reader_number(reader, node_get(map, "attitude"), ATTITUDE_NOISE, 0));
    truth->drift = reader_number(reader, node_get(map, "drift"), BETWEEN(0, LATEST), 0);
}

static void read_detection(Reader *reader, const Node *node, Truth *truth)
{
    const Node *map = reader_map(reader, node, WORDS("probability", "clutter", "known"));
    truth->detection_probability =
        reader_number(reader, node_get(map, "probability"), BETWEEN(0, 1), 1);
    truth->clutter = reader_number(reader, node_get(map, "clutter"), CLUTTER, 0);
    const Node *known = node_get(map, "known");
    truth->detects_known = !known || reader_flag(reader, known);
}

void section_simulation(Reader *reader, const Node *node, Scenario *scenario)
{
    const Node *map = reader_map(reader, node,
                                 WORDS("model", "duration", "wind", "noise", "detection", "hidden",
                                       "hidden_traffic", "movers", "events"));

    Truth *truth = &scenario->truth;
    int model = reader_choice(reader, node_get(map, "model"), WORDS("airframe", "kinematic"));
    truth->model = model == 0 ? MODEL_AIRFRAME : MODEL_KINEMATIC;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        if (vehicle->real && truth->model == MODEL_KINEMATIC)
            reader_fail(reader, node_get(map, "model"),
                        "a real vehicle cannot fly its plan exactly; expected airframe");
    truth->duration = reader_number(reader, node_get(map, "duration"), DURATION, INFINITY);
    section_wind(reader, node_get(map, "wind"), &truth->wind, &truth->gust);
    read_noise(reader, node_get(map, "noise"), truth);
    read_detection(reader, node_get(map, "detection"), truth);
    section_obstacles(reader, node_get(map, "hidden"), &truth->hidden);
    section_traffic(reader, node_get(map, "hidden_traffic"), &truth->hidden_traffic);
    section_movers(reader, node_get(map, "movers"), &truth->movers);
    section_events(reader, node_get(map, "events"), scenario);

    // A scenario that states no truth of its own is flown in the weather that it forecasts.
    if (!map || map->children.count == 0) {
        truth->wind = scenario->forecast;
        truth->gust = scenario->forecast_gust;
    }
}
