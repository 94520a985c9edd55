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

/// Reads `traffic`.
void section_traffic(Reader *reader, const Node *node, TrafficArray *traffic);

/// Reads `targets`.
void section_targets(Reader *reader, const Node *node, TargetArray *targets);

/// Reads `mission`, after the vehicles.
void section_mission(Reader *reader, const Node *node, Scenario *scenario);

/// Reads `forecast`, or `simulation.wind`.
void section_wind(Reader *reader, const Node *node, Vec3 *velocity, double *gust);

/// Reads `simulation`, after the forecast.
void section_simulation(Reader *reader, const Node *node, Scenario *scenario);
