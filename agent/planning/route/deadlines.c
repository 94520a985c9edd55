#include "agent/planning/route/deadlines.h"

// What a straight line between waypoints is taken to grow by, for detours and for turns.
#define DETOUR_FACTOR 1.03
#define TURN_RADII 1.5

#define LEG_SLACK 2e-3 // s by which a set `leg` time gives way to a window that it just misses

// A waypoint's window, narrowed for the set `leg` times that follow it, if they can be kept at all.
static Interval chained_window(const WaypointArray *waypoints, int index)
{
    const Waypoint *waypoint = &waypoints->items[index];
    if (index + 1 == waypoints->count || waypoint[1].leg == 0)
        return waypoint->window;
    Interval next = chained_window(waypoints, index + 1);
    double gap = waypoint->dwell + waypoint[1].leg;
    Interval both = {greatest(waypoint->window.low, next.low - gap),
                     least(waypoint->window.high, next.high - gap)};
    return both.low <= both.high ? both : waypoint->window;
}

Interval deadlines_window(const WaypointArray *waypoints, int index, double since)
{
    const Waypoint *waypoint = &waypoints->items[index];
    if (waypoint->leg == 0)
        return chained_window(waypoints, index);
    Interval window = waypoint->window;
    double time = since + waypoint->leg;
    double nearest = clamp(time, window.low, window.high);
    if (fabs(nearest - time) <= LEG_SLACK)
        return (Interval){nearest, nearest};
    return (Interval){greatest(time, window.low), least(time, window.high)};
}

// About how far a vehicle flies through the air, at cruise, from one point to another.
static double air_distance(const Envelope *envelope, Vec3 from, Vec3 to)
{
    Vec3 line = vec3_sub(to, from);
    double slowing =
        envelope->cruise / wind_ground_speed(envelope->wind, vec3_unit(line), envelope->cruise);
    return DETOUR_FACTOR * vec3_length(line) * slowing + TURN_RADII * envelope->agility.radius +
           (envelope->hovers ? square(envelope->cruise) / envelope->acceleration : 0);
}

double deadlines_airspeed(const WaypointArray *waypoints, int index, Departure from,
                          const Envelope *envelope)
{
    if (waypoints->items[index].hurried)
        return envelope->fastest;
    if (waypoints->items[index].leg > 0)
        return envelope->cruise;

    // Each later deadline asks for one steady speed from here to there, in the time that passes and
    // set `leg` times leave. The leg's own window is the planner's business.
    double airspeed = envelope->cruise;
    double distance = 0;
    double time = from.time; // at which it would be free to go on, if the distance took no time
    double visited = 0;      // likewise, at which the last visit would end
    Vec3 place = from.pose.position;
    for (int i = index; i < waypoints->count && waypoints->items[i].kind != WAYPOINT_HOLD; i++) {
        const Waypoint *waypoint = &waypoints->items[i];
        const Pass *pass = waypoint->passes.items;
        double start = waypoint->leg > 0 ? visited + waypoint->leg : time + pass->lead;
        distance += waypoint->leg > 0 ? 0 : air_distance(envelope, place, pass->entry.position);
        double latest =
            least(waypoint->window.high, waypoint->free_by - pass->duration + pass->lead);
        if (i > index)
            airspeed = greatest(airspeed, distance / greatest(latest - start, 1e-9));
        if (waypoint->window.low == waypoint->window.high)
            break;
        visited = start + waypoint->dwell;
        time = start - pass->lead + pass->duration;
        place = pass_exit(pass).position;
    }
    return least(airspeed, envelope->fastest);
}

// The first of the waypoints whose legs bear on when one is reached: those since the last set time.
static int first_bearing_on(const WaypointArray *waypoints, int index)
{
    while (index > 0 &&
           waypoints->items[index - 1].window.low < waypoints->items[index - 1].window.high)
        index--;
    return index;
}

int deadlines_hurry(WaypointArray *waypoints, int index)
{
    int first = -1;
    for (int i = index - 1; i >= first_bearing_on(waypoints, index); i--) {
        if (!waypoints->items[i].hurried)
            first = i;
        waypoints->items[i].hurried = true;
    }
    return first;
}

int deadlines_spare(const WaypointArray *waypoints, int index, bool late, double airspeed)
{
    // Look among those that bear on it, and at the set time before them, and only then further
    // back.
    int chosen = -1;
    double cheapest = INFINITY;
    int first = late ? first_bearing_on(waypoints, index) - 1 : index;
    for (int i = index - 1; i >= 0 && (i >= first || chosen < 0); i--) {
        const Waypoint *waypoint = &waypoints->items[i];
        Vec3 next = waypoint[1].pose.position;
        double added = vec3_distance(waypoint->pose.position, next);
        if (i > 0)
            added += vec3_distance(waypoint[-1].pose.position, waypoint->pose.position) -
                     vec3_distance(waypoint[-1].pose.position, next);
        double price = waypoint->benefit /
                       (greatest(added, 0) + airspeed * waypoint->passes.items[0].duration + 1);
        if (waypoint->optional && price < cheapest) {
            cheapest = price;
            chosen = i;
        }
    }
    return chosen;
}
