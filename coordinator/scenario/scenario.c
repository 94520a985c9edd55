#include "coordinator/scenario/scenario.h"

#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/overrides.h"
#include "coordinator/scenario/parser.h"
#include "coordinator/scenario/sections/sections.h"
#include "coordinator/scenario/source.h"

#include <limits.h>
#include <string.h>

#define FORMAT_VERSION 1
#define LARGEST_FILE 64 // MiB
#define REAL_DRIFT 30.0 // s over which a satellite receiver keeps its error

// Parses the file and applies the overrides. Returns the map at its root, or NULL.
static const Node *load_tree(const char *path, const Overrides *overrides, Document *document,
                             Error *error)
{
    char *text = source_read(path, LARGEST_FILE, error);
    Node *root = text ? parser_read(document, text, (Place){path, 1}, error) : NULL;
    free(text);
    if (!root)
        return NULL;
    if (root->kind != NODE_MAP) {
        error_format(error, "expected a scenario: a map with at least the key 'vehicles'");
        node_locate(root, error);
        return NULL;
    }
    return !overrides || overrides_apply(overrides, document, root, error) ? root : NULL;
}

static void read_scenario(Reader *reader, const Node *root, Scenario *scenario)
{
    // The version comes first, as another one explains any unknown key.
    const Node *version = node_get(root, "version");
    if (reader_integer(reader, version, 0, INT_MAX, FORMAT_VERSION) != FORMAT_VERSION)
        reader_fail(reader, version, "unknown version; expected %d", FORMAT_VERSION);
    const Node *map = reader_map(reader, root,
                                 WORDS("version", "name", "seed", "origin", "airspace", "vehicles",
                                       "obstacles", "traffic", "targets", "search", "tracking",
                                       "mission", "forecast", "simulation"));

    scenario->name = text_copy(reader_name(reader, node_get(map, "name"), basename(reader->path)));
    source_make_printable(scenario->name);
    scenario->seed = (uint64_t)reader_integer(reader, node_get(map, "seed"), 0, INT64_MAX, 1);
    geometry_read_origin(reader, node_get(map, "origin"));
    scenario->anchored = reader->anchored;
    scenario->origin = reader->origin;

    section_airspace(reader, node_get(map, "airspace"), &scenario->world.airspace);

    section_obstacles(reader, node_get(map, "obstacles"), &scenario->world.obstacles);
    section_traffic(reader, node_get(map, "traffic"), &scenario->world.traffic);
    section_wind(reader, node_get(map, "forecast"), &scenario->forecast, &scenario->forecast_gust);
    section_vehicles(reader, reader_need(reader, map, "vehicles"), scenario);
    section_targets(reader, node_get(map, "targets"), scenario);
    section_order(reader, map, scenario);
    section_search(reader, node_get(map, "search"), scenario);
    section_tracking(reader, node_get(map, "tracking"), scenario);
    section_mission(reader, node_get(map, "mission"), scenario);

    section_simulation(reader, node_get(map, "simulation"), scenario);
}

bool scenario_load(const char *path, const Overrides *overrides, Scenario *scenario, Error *error)
{
    *scenario = (Scenario){.world = world_empty()};
    Document document = {0};
    const Node *root = load_tree(path, overrides, &document, error);
    Reader reader = {.path = path, .failed = !root, .error = error};
    if (root)
        read_scenario(&reader, root, scenario);
    document_free(&document);

    if (reader.failed)
        scenario_free(scenario);
    else
        world_index(&scenario->world);
    return !reader.failed;
}

void scenario_free(Scenario *scenario)
{
    free(scenario->name);
    free(scenario->assigner);
    world_free(&scenario->world);
    ARRAY_EACH (Vehicle, vehicle, &scenario->vehicles)
        vehicle_free(vehicle);
    ARRAY_FREE(&scenario->vehicles);
    targets_free(&scenario->targets);
    searches_free(&scenario->searches);
    watch_tasks_free(&scenario->watches);
    truth_free(&scenario->truth);
    *scenario = (Scenario){0};
}

Scenario scenario_at_launch(const Scenario *scenario)
{
    Scenario known = *scenario;
    ARRAY_EACH (const Incident, incident, &scenario->truth.incidents)
        known.targets.count -= incident->kind == INCIDENT_ADD_TARGET;
    known.truth.incidents = (IncidentArray){0};
    return known;
}

Conditions scenario_conditions(const Scenario *scenario, bool flown)
{
    if (!flown)
        return (Conditions){
            .forecast = scenario->forecast, .exact = true, .gust = scenario->forecast_gust};

    // A plan that is flown exactly keeps to its airspeeds only if it was made for the true wind.
    const Truth *truth = &scenario->truth;
    bool exact = truth->model == MODEL_KINEMATIC;
    Vec3 forecast = exact ? truth->wind : scenario->forecast;
    return (Conditions){
        .forecast = forecast,
        .exact = exact,
        .wind_error = wind_error_between(forecast, truth->wind),
        .gust = greatest(truth->gust, scenario->forecast_gust),
        .position_sigma = truth->position_sigma,
        .attitude_sigma = truth->attitude_sigma,
        .drift = truth->drift,
    };
}

Conditions scenario_vehicle_conditions(const Scenario *scenario, int vehicle, bool flown)
{
    if (!flown || !scenario->vehicles.items[vehicle].real)
        return scenario_conditions(scenario, flown);
    Uncertainty uncertainty = scenario->vehicles.items[vehicle].uncertainty;
    return (Conditions){
        .forecast = scenario->forecast,
        .wind_error = uncertainty.wind,
        .gust = greatest(uncertainty.gust, scenario->forecast_gust),
        .position_sigma = uncertainty.position,
        .attitude_sigma = uncertainty.attitude,
        .drift = REAL_DRIFT,
    };
}
