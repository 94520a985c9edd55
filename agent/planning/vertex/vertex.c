#include "agent/planning/vertex/vertex.h"

#include "agent/planning/vertex/elongation.h"

typedef Finding SearchFunction(Branches *branches);

// Searches for a route through the leg's end and `onward` waypoints after it, and flies the leg.
// A route that the search could not prove is flown, with a note of that in the setback.
static bool plan_through(const Leg *leg, int onward, SearchFunction *search, Trajectory *trajectory,
                         Setback *setback)
{
    Pose *stops = memory_allocate((size_t)onward + 1, sizeof *stops);
    stops[0] = leg->to;
    stops[0].yaw = leg->any_end_yaw ? NAN : leg->to.yaw;
    for (int i = 0; i < onward; i++)
        stops[i + 1] = leg->onward[i].pose;
    Branches branches = branches_make(leg, stops, onward + 1);
    free(stops);

    Finding found = search(&branches);
    bool done = found.node > 0 && elongation_fly(&branches, found.node, trajectory, setback);
    if (found.node == 0)
        setback_set(setback, CAUSE_BLOCKED, "%s",
                    found.stopped ? "the search ran out of work before it found a clear path to it"
                                  : "no clear path to it was found over the obstacles' vertices");
    else if (done && found.stopped)
        setback->note = "the search ran out of work, so there may be a shorter route";
    branches_free(&branches);
    return done;
}

// What lies beyond matters only if there is a course to choose, and time to choose it for.
static int onward_count(const Leg *leg)
{
    return leg->any_end_yaw && leg->envelope.agility.radius > 0 && !leg->hurry ? leg->onward_count
                                                                               : 0;
}

static bool plan_by(SearchFunction *search, const Leg *leg, Trajectory *trajectory,
                    Setback *setback)
{
    // A leg that is late gives up its concern for those after it.
    int onward = onward_count(leg);
    return plan_through(leg, onward, search, trajectory, setback) ||
           (onward > 0 && setback->cause == CAUSE_LATE &&
            plan_through(leg, 0, search, trajectory, setback));
}

static bool plan_greedy(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan_by(search_greedy, leg, trajectory, setback);
}

static bool plan_exact(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan_by(search_exact, leg, trajectory, setback);
}

const Planner VERTEX_GREEDY_PLANNER = {
    .name = "vertex_greedy", .plan = plan_greedy, .chooses_courses = true};
const Planner VERTEX_EXACT_PLANNER = {
    .name = "vertex_exact", .plan = plan_exact, .chooses_courses = true};
