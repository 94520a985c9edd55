#include "agent/planning/route/scout.h"

#include "agent/planning/automatic/automatic.h"
#include "agent/planning/automatic/space/ways.h"
#include "agent/planning/route/passage.h"

// Ends a leg at a pose, with whatever freedom that leaves.
static void aim(Leg *leg, Pose to)
{
    leg->to = to;
    leg->any_end_yaw = isnan(to.yaw);
    if (leg->any_end_yaw)
        leg->to = passage_choose(leg, NULL, true).poses[0];
    if (leg->any_start_yaw)
        leg->from.pose.yaw = passage_departure(leg);
}

bool scout_way(Leg leg, Pose to, double *course, Setback *setback)
{
    aim(&leg, to);
    Path path = {0};
    bool found = ways_shortest(&leg, EFFORT_FAIR, &path) || ways_explain(&leg, setback);
    if (found)
        *course = path_end(&path).yaw;
    ARRAY_FREE(&path);
    return found;
}

bool scout_end(Leg leg, const WaypointArray *waypoints, Setback *setback)
{
    int index = 0;
    while (index + 1 < waypoints->count && waypoints->items[index].optional)
        index++;
    const Waypoint *end = &waypoints->items[index];
    if (index == 0 || end->kind != WAYPOINT_END)
        return true;

    aim(&leg, end->pose);
    leg.window = (Interval){0, end->window.high};
    leg.surroundings.reservations = NULL;
    Trajectory flight = {0};
    bool reached = AUTOMATIC_PLANNER.plan(&leg, &flight, setback);
    trajectory_free(&flight);
    if (!reached)
        waypoints_blame(end, NULL, &setback->error);
    return reached;
}
