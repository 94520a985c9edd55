#include "agent/planning/automatic/time/guide.h"

#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/timetable.h"
#include "core/base/angle.h"

#define MOST_STATIONS 150
#define MOST_STEPS 800

// The prices, in seconds, of a step:
#define OPEN_MEETING 5.0    // in reach of a mover, with room to go round it
#define NARROW_MEETING 40.0 // the same with no room
// and as multiples of its own time:
#define SLOWING 1.0  // of staying with no room to loiter, for an aeroplane that can slow down
#define STALLING 3.0 // the same for one that cannot

static bool has_room(const Leg *leg, Pose pose)
{
    for (int side = -1; side <= 1; side += 2) {
        Segment circle = steer_turn(pose, leg_scale(leg), side * TAU);
        if (leg_is_clear(leg, &(Path){&circle, 1, 1}))
            return true;
    }
    return false;
}

static void place_stations(Guide *guide, const Leg *leg, const Trajectory *fastest)
{
    int count = 1 + (int)round((trajectory_last_time(fastest) - guide->start) / guide->step);
    for (int i = 0; i < count; i++) {
        double distance = trajectory_knot_at(fastest, guide->start + i * guide->step).distance;
        Pose pose = path_pose(guide->path, distance);
        ARRAY_PUSH(&guide->stations, (Station){pose.position, distance, has_room(leg, pose)});
    }
}

static float *row_of(const Guide *guide, int station)
{
    return &guide->to_go[(ptrdiff_t)station * (guide->steps + 1)];
}

// Fills a station's row with the price of being there at each step.
static void price(const Guide *guide, const Leg *leg, const Timetable *timetable, int index)
{
    const Space *space = &leg->surroundings.space;
    const Station *station = &guide->stations.items[index];
    float *row = row_of(guide, index);
    for (int k = 0; k <= guide->steps; k++)
        if (timetable_depth(timetable, station->position, guide->start + k * guide->step) > 0)
            row[k] = (float)(station->roomy ? OPEN_MEETING : NARROW_MEETING);

    // A zone between two stations counts at the first. Rounding is in the vehicle's favour.
    Vec3 next = station[index + 1 < guide->stations.count].position;
    ARRAY_EACH (const int, timed, &space->world->timed) {
        const Obstacle *zone = &space->world->obstacles.items[*timed];
        if (!obstacle_within(zone, station->position, next,
                             space->world->airspace.clearance + space->margin))
            continue;
        double first = greatest((zone->since - guide->start) / guide->step + 1, 0);
        double last = least((zone->until - guide->start) / guide->step - 1, guide->steps);
        for (int k = (int)least(first, guide->steps + 1); k <= last; k++)
            row[k] = GUIDE_SHUT;
    }
}

// Adds to those prices the least that remains to be paid.
static void accumulate(const Guide *guide, const Leg *leg, int index)
{
    const Envelope *envelope = &leg->envelope;
    double step = guide->step;
    double staying = step;
    if (!envelope->hovers && !guide->stations.items[index].roomy)
        staying += step * (envelope->slowest < envelope->fastest ? SLOWING : STALLING);

    float *row = row_of(guide, index);
    bool last = index + 1 == guide->stations.count;
    for (int k = guide->steps; k >= 0; k--) {
        double time = guide->start + k * step;
        double onward = last ? (time < leg->window.low - step ? INFINITY : 0)
                             : step + guide_to_go(guide, index + 1, time + step);
        if (k < guide->steps)
            onward = least(onward, staying + row[k + 1]);
        bool late = last && time > leg->window.high + 2 * step;
        row[k] += (float)(onward + (late ? GUIDE_SHUT : 0));
    }
}

Guide guide_make(const Leg *leg, const Path *path)
{
    Trajectory fastest = {0};
    ARRAY_ASSIGN(&fastest.path, path);
    pace_path(&fastest, &leg->envelope, pace_of_leg(leg, leg->envelope.fastest));
    double flight = trajectory_last_time(&fastest) - leg->from.time;
    double horizon = greatest(flight, leg->window.low - leg->from.time) + GUIDE_PATIENCE;
    horizon = clamp(leg->window.high - leg->from.time, flight, horizon);

    Guide guide = {.path = path, .start = leg->from.time};
    guide.step = greatest(greatest(flight / MOST_STATIONS, horizon / MOST_STEPS), 0.5);
    guide.steps = 4 + (int)(horizon / guide.step);
    place_stations(&guide, leg, &fastest);
    guide.to_go = memory_allocate((size_t)guide.stations.count * (guide.steps + 1), sizeof(float));

    Timetable timetable = timetable_make(leg, trajectory_extent(&fastest), horizon);
    for (int i = guide.stations.count - 1; i >= 0; i--) {
        price(&guide, leg, &timetable, i);
        accumulate(&guide, leg, i);
    }
    timetable_free(&timetable);
    trajectory_free(&fastest);
    return guide;
}

void guide_free(Guide *guide)
{
    ARRAY_FREE(&guide->stations);
    free(guide->to_go);
}

int guide_station(const Guide *guide, double distance)
{
    int station = guide->stations.count - 1;
    while (station > 0 && guide->stations.items[station].distance > distance)
        station--;
    return station;
}

double guide_to_go(const Guide *guide, int station, double time)
{
    return row_of(guide,
                  station)[(int)clamp((time - guide->start) / guide->step + 0.5, 0, guide->steps)];
}
