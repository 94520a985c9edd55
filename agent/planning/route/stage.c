#include "agent/planning/route/stage.h"

#include "agent/planning/automatic/automatic.h"
#include "agent/planning/route/deadlines.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/route/passage.h"
#include "agent/planning/route/scout.h"
#include "agent/planning/timing/flypast.h"
#include "agent/planning/timing/pace.h"

#define HOLDING_BACK 5      // times the time to fly the vehicle's scale
#define SHORTEST_FLIGHT 0.5 // s, for a vehicle that ends where it starts
#define CIRCUIT 15          // turn radii: over two circles, to leave time for one in a wind
#define LATE_PASSES 3       // tried, the quickest first, when time is short
#define POSTPONEMENTS 3     // of a leg's arrival, for the sake of its pass
#define RUN_OUT 3           // turn radii beyond a strip that other vehicles should leave free
#define POSTPONEMENT_SLACK (10 * ON_TIME) // s, so that the next leg is surely short enough

// One try at a stage.
typedef struct Attempt {
    Route *route;
    int index;            // of the waypoint
    int number;           // from 0
    Cause cause;          // of the failure before it, unless it is the first
    const Waypoint *next; // or NULL
    Interval window;      // s, for the visit's start
    Pass pass;
    Leg leg;
} Attempt;

Leg stage_leg(const Route *route, int index)
{
    Leg leg = route_leg(route->request,
                        index > 0 ? leg_departure(&route->stages[index - 1].whole) : route->from);
    leg.hasty = route->hasty;
    leg.any_start_yaw = index == 0 && isnan(route->request->from.pose.yaw) && isnan(leg.from.speed);
    return leg;
}

static bool was_late(const Attempt *attempt)
{
    return attempt->number > 0 && attempt->cause == CAUSE_LATE;
}

static bool was_crowded(const Attempt *attempt)
{
    return attempt->number > 0 &&
           (attempt->cause == CAUSE_FLEET || attempt->cause == CAUSE_TRAFFIC);
}

// The waypoint whose way in counts in the choice of a pass or a course, or NULL. When time is
// short, the vehicle takes the quickest way in and worries about the way out later.
static const Waypoint *heeded(const Attempt *attempt)
{
    const Waypoint *next = attempt->next;
    return next && next->kind != WAYPOINT_HOLD && !was_late(attempt) ? next : NULL;
}

// Takes the chosen pass, or else the best that has not been tried, or else the last again. Returns
// how often it has been taken before.
static int choose_pass(Attempt *attempt)
{
    const RouteRequest *request = attempt->route->request;
    Waypoint *waypoint = &attempt->route->waypoints.items[attempt->index];
    Pass *passes = waypoint->passes.items;
    int untried = waypoint->passes.count - attempt->number;
    int rank = untried > 0 ? attempt->number : waypoint->passes.count - 1;
    if (untried > 1 && (rank > 0 || !waypoint->chosen)) {
        const Waypoint *next = heeded(attempt);
        Choice choice = {.leg = &attempt->leg, .window = attempt->window, .dwell = waypoint->dwell};
        if (next) {
            choice.onward = next->passes.items;
            choice.onward_count = next->chosen ? 1 : next->passes.count;
            choice.onward_due = next->window.high;
            choice.onward_leg = next->leg;
        }
        int best = rank + passage_best(&choice, passes + rank, untried);
        Pass displaced = passes[rank];
        passes[rank] = passes[best];
        passes[best] = displaced;
    }
    attempt->pass = passes[rank];

    // Other vehicles may be in the way only at this altitude.
    Vec3 *entry = &attempt->pass.entry.position;
    if (was_crowded(attempt) && waypoint->any_altitude)
        *entry = passage_other_altitude(&request->surroundings.space, *entry, attempt->number);
    return attempt->number - rank;
}

// Whether an aeroplane starts on its end, and has the time for a circuit that brings it in on
// course.
static bool needs_circuit(const Attempt *attempt)
{
    const Leg *leg = &attempt->leg;
    double radius = leg->envelope.agility.radius;
    return attempt->index == 0 && attempt->route->waypoints.items[0].kind == WAYPOINT_END &&
           radius > 0 &&
           vec3_distance(leg->from.pose.position, attempt->pass.entry.position) == 0 &&
           leg->window.high - leg->from.time > CIRCUIT * radius / leg->envelope.cruise;
}

// Sets when, and how fast, the leg is to reach the pass.
static void time_leg(Attempt *attempt)
{
    const Route *route = attempt->route;
    const Waypoint *waypoint = &route->waypoints.items[attempt->index];
    const Pass *pass = &attempt->pass;
    Leg *leg = &attempt->leg;
    leg->window =
        (Interval){attempt->window.low - pass->lead,
                   least(attempt->window.high - pass->lead, waypoint->free_by - pass->duration)};
    leg->hurry = waypoint->hurried;
    leg->airspeed =
        deadlines_airspeed(&route->waypoints, attempt->index, leg->from, &leg->envelope);
    leg->final_airspeed = leg->envelope.hovers ? 0 : pass->airspeed;

    // Whatever leaves no room to hold may have passed a little later.
    const Trajectory *before = &route->stages[attempt->index].leg;
    double soonest = -INFINITY;
    if (!attempt->next || needs_circuit(attempt))
        soonest = route->request->vehicle->start.time + SHORTEST_FLIGHT;
    if (was_crowded(attempt) && attempt->next && attempt->next->kind == WAYPOINT_HOLD &&
        before->knots.count > 0)
        soonest = trajectory_last_time(before) +
                  attempt->number * HOLDING_BACK * leg_scale(leg) / leg->airspeed;
    leg->window.low = greatest(leg->window.low, least(soonest, leg->window.high));
}

// Sets the leg's end, and the yaws that are free. The pass has been taken `repeats` times before.
static void aim_leg(Attempt *attempt, int repeats)
{
    const Route *route = attempt->route;
    const Stage *stage = &route->stages[attempt->index];
    Leg *leg = &attempt->leg;
    leg->to = attempt->pass.entry;
    if (isnan(leg->to.yaw)) {
        const Waypoint *next = heeded(attempt);
        Passages passages = passage_choose(leg, next ? &next->pose : NULL, !attempt->next);
        leg->to = passages.poses[was_late(attempt) ? 0 : repeats % passages.count];
        if (attempt->number == 1 && stage->scouted && attempt->cause == CAUSE_BLOCKED)
            leg->to.yaw = stage->course;
        leg->any_end_yaw =
            !attempt->next || (route->planner->chooses_courses && attempt->number == 0);
    }
    if (leg->any_start_yaw)
        leg->from.pose.yaw = passage_departure(leg);
}

// Has the planner fly a leg. `auto` gives up early in the air, or while a target can be left out.
static bool plan_leg(const Route *route, int index, const Leg *leg, Trajectory *trajectory,
                     Setback *setback)
{
    if (route->hasty)
        return route->planner->plan_hastily(leg, trajectory, setback);
    bool brisk = route->planner == &AUTOMATIC_PLANNER &&
                 (route->request->airborne || route->waypoints.items[index].optional ||
                  deadlines_spare(&route->waypoints, index, false, 0) >= 0);
    return (brisk ? automatic_plan_briskly : route->planner->plan)(leg, trajectory, setback);
}

// Has the planner fly the leg, knowing the waypoints beyond as far as the first whose course is
// set.
static bool fly_leg(const Attempt *attempt, Setback *setback)
{
    const Route *route = attempt->route;
    const WaypointArray *waypoints = &route->waypoints;
    ARRAY(Landmark) onward = {0};
    for (int i = attempt->index + 1; i < waypoints->count; i++) {
        const Waypoint *waypoint = &waypoints->items[i];
        if (waypoint->kind == WAYPOINT_HOLD)
            break;
        double lead = waypoint->passes.items[0].lead;
        ARRAY_PUSH(&onward,
                   (Landmark){waypoint->pose,
                              {waypoint->window.low - lead, waypoint->window.high - lead}});
        if (!isnan(waypoint->pose.yaw))
            break;
    }
    Leg leg = attempt->leg;
    leg.onward = onward.items;
    leg.onward_count = onward.count;

    Stage *stage = &route->stages[attempt->index];
    setback->note = NULL;
    bool flown = plan_leg(route, attempt->index, &leg, &stage->leg, setback);
    stage->note = setback->note;
    ARRAY_FREE(&onward);
    return flown;
}

// Finds when the leg should arrive for the pass to follow. That is later than it does, if it is too
// short for its change of speed or if the pass would meet something.
static bool find_entry(const Attempt *attempt, Departure arrival, double *time, Setback *setback)
{
    const Leg *leg = &attempt->leg;
    const Envelope *envelope = &leg->envelope;
    *time = arrival.time;
    if (!leg_ends_at_speed(leg, &attempt->route->stages[attempt->index].leg)) {
        double run = pace_run(envelope, leg_airspeed(leg->from, envelope), leg->final_airspeed);
        *time = leg->from.time + run / (envelope->slowest - vec3_length(envelope->wind));
        setback_set(setback, CAUSE_BLOCKED, "it is too close to reach the airspeed of its pass");
        return *time > arrival.time && *time <= leg->window.high;
    }

    // Searching aeroplanes all turn just beyond the strips' ends, where one could be boxed in.
    const Route *route = attempt->route;
    int target = route->waypoints.items[attempt->index].target;
    if (target >= 0 && route->request->targets->items[target].strip.present) {
        Pass longer = attempt->pass;
        longer.length += RUN_OUT * envelope->agility.radius;
        if (flypast_opening(leg, &longer, arrival, leg->window.high, time, setback))
            return true;
    }
    return attempt->pass.duration == 0 ||
           flypast_opening(leg, &attempt->pass, arrival, leg->window.high, time, setback);
}

// Flies the leg and then the pass.
static bool fly_both(Attempt *attempt, Setback *setback)
{
    Stage *stage = &attempt->route->stages[attempt->index];
    Departure arrival;
    for (int i = 0;; i++) {
        double entry;
        if (!fly_leg(attempt, setback))
            return false;
        arrival = leg_departure(&stage->leg);
        if (!find_entry(attempt, arrival, &entry, setback))
            return false;
        if (entry == arrival.time)
            break;
        if (i == POSTPONEMENTS)
            return false;
        attempt->leg.window.low = entry;
    }

    Trajectory flypast = {0};
    flypast_make(&attempt->pass, &attempt->leg.envelope, arrival, &flypast);
    trajectory_assign(&stage->whole, &stage->leg);
    trajectory_append(&stage->whole, &flypast);
    trajectory_free(&flypast);
    stage->visit = (Visit){.target = attempt->route->waypoints.items[attempt->index].target,
                           .vehicle = attempt->leg.surroundings.vehicle,
                           .time = arrival.time + attempt->pass.lead,
                           .quality = attempt->pass.quality,
                           .pass = {arrival.time, trajectory_last_time(&stage->whole)}};
    return true;
}

// Checks what can be known of an attempt before its leg is planned.
static bool is_possible(const Attempt *attempt, Setback *setback)
{
    const Leg *leg = &attempt->leg;
    Error error;
    if (attempt->window.low > attempt->window.high + ON_TIME)
        return setback_set(setback, CAUSE_BLOCKED,
                           "its `leg` time cannot be kept: its visit would have to start by %.2f s "
                           "and not before %.2f s",
                           attempt->window.high, attempt->window.low);
    if (leg->window.low > leg->window.high + ON_TIME)
        return setback_set(setback, CAUSE_BLOCKED,
                           "its visit cannot be over before the vehicle's endurance runs out");
    return flypast_is_clear(&leg->surroundings.space, &attempt->pass, &error) ||
           setback_set(setback, CAUSE_BLOCKED, "%s", error.message);
}

// Puts a setback that names times of the leg's arrival in terms of the visit's start.
static void restate(const Attempt *attempt, Setback *setback)
{
    double earliest = ceil(100 * (setback->earliest + attempt->pass.lead)) / 100;
    if (attempt->pass.lead == 0 || isnan(earliest))
        return;
    double spare = setback->spare;
    setback_set(setback, setback->cause,
                "its visit cannot start by %.2f s; the next time that works is %.2f s",
                attempt->leg.window.high + attempt->pass.lead, earliest);
    setback->earliest = earliest;
    setback->spare = spare;
}

bool stage_plan(Route *route, int index, Setback *setback)
{
    const Waypoint *waypoint = &route->waypoints.items[index];
    Stage *stage = &route->stages[index];
    Attempt attempt = {.route = route,
                       .index = index,
                       .number = stage->tried++,
                       .cause = setback->cause,
                       .next = index + 1 < route->waypoints.count ? waypoint + 1 : NULL,
                       .leg = stage_leg(route, index)};
    if (waypoint->kind == WAYPOINT_HOLD)
        return hold_plan(&attempt.leg, &attempt.leg.surroundings, &stage->whole, setback);

    double since = index > 0 ? stage[-1].visit.time + waypoint[-1].dwell : route->request->since;
    attempt.window = deadlines_window(&route->waypoints, index, since);
    attempt.window.low = greatest(attempt.window.low, stage->not_before);
    stage->not_before = 0;
    int repeats = choose_pass(&attempt);
    time_leg(&attempt);
    aim_leg(&attempt, repeats);
    if (is_possible(&attempt, setback) && fly_both(&attempt, setback))
        return true;
    restate(&attempt, setback);
    return false;
}

bool stage_worth_retrying(Route *route, int index, Cause cause)
{
    Waypoint *waypoint = &route->waypoints.items[index];
    if (waypoint->kind == WAYPOINT_HOLD)
        return false;
    waypoints_widen(waypoint, route->request);

    // Each pass is tried once, and the last again if it has other courses or may have better luck.
    int passes = waypoint->passes.count;
    bool has_courses = isnan(ARRAY_LAST(&waypoint->passes).entry.yaw) &&
                       route->request->envelope.agility.radius > 0;
    bool by_chance = cause == CAUSE_FLEET || cause == CAUSE_TRAFFIC;
    int tried = route->stages[index].tried;
    if (cause == CAUSE_LATE)
        return (tried < passes && tried < LATE_PASSES) || (has_courses && tried == 1);
    return tried < passes - 1 + (has_courses ? MOST_PASSAGES - 1 : by_chance ? 2 : 1);
}

bool stage_postpone(Route *route, int index, double delay)
{
    const Waypoint *waypoint = &route->waypoints.items[index];
    Stage *stage = &route->stages[index];
    double time = stage->visit.time + delay + POSTPONEMENT_SLACK;
    if (time > waypoint->window.high || waypoint->leg > 0 || waypoint[1].leg > 0)
        return false;
    stage->not_before = time;
    stage->tried--;
    return true;
}

bool stage_is_hopeless(Route *route, int index, Setback *setback)
{
    const Waypoint *waypoint = &route->waypoints.items[index];
    Stage *stage = &route->stages[index];
    if (route->hasty || setback->cause != CAUSE_BLOCKED || waypoint->kind == WAYPOINT_HOLD)
        return false;

    // One scout cannot speak for passes in several places.
    bool retries =
        stage_worth_retrying(route, index, setback->cause) || index > 0 || waypoint->optional;
    Pose entry = ARRAY_LAST(&waypoint->passes).entry;
    if (!retries || waypoint->passes.count > (waypoint->chosen && isnan(entry.yaw) ? 2 : 1))
        return false;
    Leg leg = stage_leg(route, index);
    leg.any_start_yaw |= index > 0;
    stage->scouted = scout_way(leg, entry, &stage->course, setback);
    return !stage->scouted;
}
