#include "contest.h"

#include "agent/planning/planner.h"
#include "coordinator/mission/mission.h"
#include "peer.h"
#include "tally.h"

#include <stdio.h>
#include <string.h>

#define CELL 2.0 // m, of OMPL's grid

static const Entry ABSENT = {false, NAN, NAN};

static void enter(Contest *contest, int *index, const char *name, Entry entry)
{
    if (*index == contest->entrants.count)
        ARRAY_PUSH(&contest->entrants, (Entrant){.name = name});
    ARRAY_PUSH(&contest->entrants.items[*index].entries, entry);
    ++*index;
}

// A plan counts only if the inspection finds nothing wrong with it.
static Entry play_planner(const Scenario *scenario, const Planner *planner)
{
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        if (planner->admits &&
            !planner->admits(vehicle, &scenario->world, scenario->forecast, NULL))
            return ABSENT;

    Scenario own = *scenario;
    char *name = text_copy(planner->name);
    own.vehicles.items =
        memory_copy(own.vehicles.items, (size_t)own.vehicles.count, sizeof(Vehicle));
    ARRAY_EACH (Vehicle, vehicle, &own.vehicles)
        vehicle->planner = name;

    Outcome outcome = outcome_create(own.vehicles.count, OUTCOME_LONGEST_SPACING);
    Entry entry = {.solved = mission_run(&own, GOAL_PLAN, NULL, (Listener){0}, &outcome, NULL)};
    entry.solved = entry.solved && outcome_status(&outcome) == STATUS_OK;
    entry.seconds = outcome.timing.plan;
    ARRAY_EACH (const Sortie, sortie, &outcome.sorties)
        entry.length += sortie->length;
    if (outcome_status(&outcome) == STATUS_UNSAFE)
        printf("UNSAFE: %s, in %s: %s\n", name, own.name, outcome.violations.items[0].message);

    outcome_free(&outcome);
    free(own.vehicles.items);
    free(name);
    return entry;
}

static bool suits_peer(const Scenario *scenario)
{
    const World *world = &scenario->world;
    const Vehicle *vehicle = scenario->vehicles.items;
    return scenario->vehicles.count == 1 && scenario->targets.count == 0 &&
           world->traffic.count == 0 && world->timed.count == 0 &&
           world->airspace.floor == world->airspace.ceiling && world->airspace.boundary.count > 0 &&
           vehicle->performance.turn_radius > 0 && vehicle->end.present && isnan(vehicle->end.at) &&
           !isnan(vehicle->start.pose.yaw + vehicle->end.pose.yaw) &&
           vec3_length(scenario->forecast) == 0;
}

// Lays a grid over the boundary. A cell is blocked if its centre is. Release `blocked` with `free`.
static PeerQuery query_of(const Scenario *scenario, bool **blocked)
{
    const Airspace *airspace = &scenario->world.airspace;
    Vec2 low = airspace->boundary.items[0];
    Vec2 high = low;
    ARRAY_EACH (const Vec2, vertex, &airspace->boundary) {
        low = (Vec2){least(low.x, vertex->x), least(low.y, vertex->y)};
        high = (Vec2){greatest(high.x, vertex->x), greatest(high.y, vertex->y)};
    }
    int columns = (int)ceil((high.x - low.x) / CELL);
    int rows = (int)ceil((high.y - low.y) / CELL);
    *blocked = memory_allocate((size_t)columns * (size_t)rows, sizeof **blocked);
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            Vec3 center = {low.x + (column + 0.5) * CELL, low.y + (row + 0.5) * CELL,
                           airspace->floor};
            (*blocked)[row * columns + column] =
                world_obstacle_within(&scenario->world, center, center, airspace->clearance) ||
                !polygon_contains(&airspace->boundary, vec3_xy(center));
        }
    }

    const Vehicle *vehicle = scenario->vehicles.items;
    Pose start = vehicle->start.pose;
    Pose end = vehicle->end.pose;
    return (PeerQuery){{start.position.x, start.position.y, start.yaw},
                       {end.position.x, end.position.y, end.yaw},
                       vehicle->performance.turn_radius,
                       {low.x, low.y},
                       CELL,
                       columns,
                       rows,
                       *blocked};
}

static Entry entry_of(PeerAnswer answer)
{
    return (Entry){answer.solved, answer.length, answer.seconds};
}

void contest_play(Contest *contest, const Scenario *scenario)
{
    int index = 0;
    for (int row = 0; planner_at(row); row++)
        if (row == 0 || !contest->only || strcmp(contest->only, planner_at(row)->name) == 0)
            enter(contest, &index, planner_at(row)->name, play_planner(scenario, planner_at(row)));
    if (contest->star_seconds == 0)
        return;

    bool *blocked = NULL;
    PeerQuery query = suits_peer(scenario) ? query_of(scenario, &blocked) : (PeerQuery){0};
    enter(contest, &index, "OMPL RRT-Connect", blocked ? entry_of(peer_connect(&query)) : ABSENT);
    enter(contest, &index, "OMPL RRT*",
          blocked ? entry_of(peer_star(&query, contest->star_seconds)) : ABSENT);
    free(blocked);
}

// Lengths are compared over the scenarios that both solved, and times over those that both tried.
static void print_row(const Entrant *entrant, const Entrant *yardstick)
{
    DoubleArray seconds = {0}, yard_seconds = {0}, lengths = {0}, yard_lengths = {0};
    int solved = 0;
    for (int i = 0; i < entrant->entries.count; i++) {
        Entry entry = entrant->entries.items[i];
        Entry yard = yardstick->entries.items[i];
        solved += entry.solved;
        if (!isnan(entry.seconds)) {
            ARRAY_PUSH(&seconds, entry.seconds);
            ARRAY_PUSH(&yard_seconds, yard.seconds);
        }
        if (entry.solved && yard.solved) {
            ARRAY_PUSH(&lengths, entry.length);
            ARRAY_PUSH(&yard_lengths, yard.length);
        }
    }

    double median = tally_quantile(&seconds, 0.5);
    if (seconds.count > 0)
        printf("| %-16s | %4d of %-4d | %9.2f | %9.1f | %9.1f | %8.0f | %6.3f |\n", entrant->name,
               solved, seconds.count, 1e3 * median, median / tally_quantile(&yard_seconds, 0.5),
               1e3 * tally_quantile(&seconds, 1), tally_sum(&lengths) / lengths.count,
               tally_sum(&lengths) / tally_sum(&yard_lengths));
    ARRAY_FREE(&seconds);
    ARRAY_FREE(&yard_seconds);
    ARRAY_FREE(&lengths);
    ARRAY_FREE(&yard_lengths);
}

void contest_finish(Contest *contest, const char *title)
{
    printf("\n%s\n\n"
           "| planner          | solved       | median ms | x auto    | worst ms  | mean m   | x "
           "auto |\n"
           "| ---------------- | ------------ | --------- | --------- | --------- | -------- | "
           "------ |\n",
           title);
    ARRAY_EACH (const Entrant, entrant, &contest->entrants)
        print_row(entrant, contest->entrants.items);
    ARRAY_EACH (Entrant, entrant, &contest->entrants)
        ARRAY_FREE(&entrant->entries);
    ARRAY_FREE(&contest->entrants);
}
