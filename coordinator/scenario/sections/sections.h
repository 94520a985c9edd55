// The readers of a scenario's sections, one to a file. Each takes its section's node, or NULL, and
// fills in the defaults. After a fault, what it has made is still safe to release.
#pragma once

#include "coordinator/scenario/reader.h"
#include "coordinator/scenario/scenario.h"

/// Reads `airspace` over the defaults that it already holds.
void section_airspace(Reader *reader, const Node *node, Airspace *airspace);

/// Reads `vehicles`, once the world and the forecast have been read.
void section_vehicles(Reader *reader, const Node *node, Scenario *scenario);

/// Reads `obstacles`, or `simulation.hidden`.
void section_obstacles(Reader *reader, const Node *node, ObstacleArray *obstacles);

/// Reads `traffic`, or `simulation.hidden_traffic`.
void section_traffic(Reader *reader, const Node *node, TrafficArray *traffic);

/// Reads `simulation.movers`.
void section_movers(Reader *reader, const Node *node, TrafficArray *movers);

/// Reads `targets`, after the vehicles, but for their `after` lists.
void section_targets(Reader *reader, const Node *node, Scenario *scenario);

/// Reads one target for a fleet of so many `vehicles`, but for its `after` list.
Target section_target(Reader *reader, const Node *node, int vehicles);

/// Reads a list of the ids of different targets, such as an `after`, as indices into `targets`.
void section_target_list(Reader *reader, const Node *node, const TargetArray *targets,
                         IntArray *indices);

/// Reads each target's `after` and each vehicle's `route` from the scenario's `root`, once the
/// targets have been read, and refuses an order that cannot be kept.
void section_order(Reader *reader, const Node *root, Scenario *scenario);

/// Reads `search`, after the airspace and the vehicles.
void section_search(Reader *reader, const Node *node, Scenario *scenario);

/// Reads `mission`, after the vehicles.
void section_mission(Reader *reader, const Node *node, Scenario *scenario);

/// Reads `forecast`, or `simulation.wind`.
void section_wind(Reader *reader, const Node *node, Vec3 *velocity, double *gust);

/// Reads a target that is added at `time`, when the first `known` of the scenario's are known.
Target section_addition(Reader *reader, const Node *node, double time, const Scenario *scenario,
                        int known);

/// Reads `simulation.events`, once there is every other target: those that it adds come last.
void section_events(Reader *reader, const Node *node, Scenario *scenario);

/// Reads `simulation`, after the forecast.
void section_simulation(Reader *reader, const Node *node, Scenario *scenario);

/// Reads the `detector` key of a vehicle whose cameras have been read. Returns a copy, or NULL.
char *section_detector(Reader *reader, const Node *map, const Vehicle *vehicle);

/// Reads the `real` and `uncertainty` keys of a vehicle whose start and end have been read, and
/// refuses what a real one cannot do.
void section_real(Reader *reader, const Node *map, Vehicle *vehicle);

/// Reads the `tracking` section, once the vehicles have been read.
void section_tracking(Reader *reader, const Node *node, Scenario *scenario);
