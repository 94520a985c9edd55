#include "agent/planning/timing/timetable.h"

#include "core/verify/separation.h"

#define STEP_TURN 0.8  // of the leg's scale that is flown in a step
#define MOST_STEPS 600 // beyond which the steps get longer
#define FAR_AWAY 1e6   // m; an absent mover is this far above where it appears or goes
#define CAUTION 1.01   // on each reach, for the bends between steps

// A mover, and how far to keep from it.
typedef struct Entry {
    const Trajectory *trajectory;
    Separation rule;
    double margin; // m
    const Extent *extent;
} Entry;

typedef ARRAY(Entry) EntryArray;

static void consider(EntryArray *entries, Entry entry, const Extent *box)
{
    if (separation_applies(entry.rule) &&
        separation_of_boxes(entry.extent, box, entry.rule) < entry.margin)
        ARRAY_PUSH(entries, entry);
}

static EntryArray list_movers(const Surroundings *surroundings, const Extent *box)
{
    const World *world = surroundings->space.world;
    double margin = surroundings->space.margin;
    EntryArray entries = {0};
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        consider(
            &entries,
            (Entry){
                &traffic->trajectory, {.horizontal = traffic->radius}, margin, &traffic->extent},
            box);
    if (!surroundings->reservations)
        return entries;
    ARRAY_EACH (const Reservation, other, surroundings->reservations)
        if (other->vehicle != surroundings->vehicle)
            consider(&entries,
                     (Entry){&other->trajectory, world->airspace.separation, margin + other->margin,
                             &other->extent},
                     box);
    return entries;
}

static Vec3 position_at(const Timetable *timetable, const Trajectory *trajectory, double time)
{
    if (trajectory->ending == ENDING_HOLD && time > trajectory_last_time(trajectory))
        return vec3_sub(trajectory_motion(trajectory, time).pose.position, timetable->origin);
    Pose pose = path_pose(&trajectory->path, trajectory_knot_at(trajectory, time).distance);
    return vec3_sub(pose.position, timetable->origin);
}

// Fills in one mover's column, or that of no mover for NULL.
static void tabulate(Timetable *timetable, int column, const Entry *entry)
{
    int batch = column / TIMETABLE_BATCH;
    int lane = column % TIMETABLE_BATCH;
    Separation rule = entry ? entry->rule : (Separation){.horizontal = 1};
    double margin = entry ? entry->margin : 0;
    Reaches *reaches = &timetable->reaches[batch];
    reaches->inverse[lane] = (float)(1 / (CAUTION * (rule.horizontal + margin)));
    reaches->squash[lane] =
        rule.layered ? (float)((rule.horizontal + margin) / (rule.vertical + margin)) : 1;
    reaches->round[lane] = rule.layered ? 0 : 1;
    reaches->widest = greatest(reaches->widest, CAUTION * (rule.horizontal + margin));
    reaches->speed = greatest(reaches->speed, entry ? entry->extent->speed : 0);

    for (int i = 0; i <= timetable->steps; i++) {
        double time = timetable->start + i * timetable->step;
        Vec3 point =
            entry ? position_at(timetable, entry->trajectory, time) : (Vec3){FAR_AWAY, 0, 0};
        if (entry && (time < trajectory_start_time(entry->trajectory) ||
                      time > trajectory_exit_time(entry->trajectory)))
            point.z = FAR_AWAY;
        Positions *positions = &timetable->positions[i * timetable->batches + batch];
        positions->x[lane] = (float)point.x;
        positions->y[lane] = (float)point.y;
        positions->z[lane] = (float)point.z;
    }
}

Timetable timetable_make(const Leg *leg, Extent box, double duration)
{
    EntryArray entries = list_movers(&leg->surroundings, &box);
    double step =
        least(STEP_TURN * leg_scale(leg),
              leg->surroundings.space.world->airspace.separation.horizontal + leg_scale(leg) / 4) /
        leg->envelope.fastest;
    Timetable timetable = {.origin = leg->from.pose.position,
                           .start = leg->from.time,
                           .step = greatest(step, duration / MOST_STEPS),
                           .batches = (entries.count + TIMETABLE_BATCH - 1) / TIMETABLE_BATCH};
    timetable.steps = 1 + (int)(duration / timetable.step);
    size_t batches = (size_t)timetable.batches;
    timetable.positions = memory_allocate(batches * (timetable.steps + 1), sizeof(Positions));
    timetable.reaches = memory_allocate(batches, sizeof(Reaches));
    for (int i = 0; i < timetable.batches * TIMETABLE_BATCH; i++)
        tabulate(&timetable, i, i < entries.count ? &entries.items[i] : NULL);
    ARRAY_FREE(&entries);
    return timetable;
}

void timetable_free(Timetable *timetable)
{
    free(timetable->positions);
    free(timetable->reaches);
    *timetable = (Timetable){0};
}

// A point in single precision, of which the vector units take twice as many.
typedef struct Spot {
    float x, y, z; // m
} Spot;

static Spot spot_of(Vec3 point)
{
    return (Spot){(float)point.x, (float)point.y, (float)point.z};
}

// The greater of a number and zero, without a branch.
static float positive(float value)
{
    return (value + fabsf(value)) / 2;
}

// For a batch of movers over one step, raises each depth to that of the closest approach. A depth
// is one less the square of the distance in reaches. The loop has a fixed count and no branch, so
// that the compiler vectorises it.
static void deepen(const Positions *restrict before, const Positions *restrict after,
                   const Reaches *restrict reaches, Spot from, Spot to, float *restrict depths)
{
    for (int i = 0; i < TIMETABLE_BATCH; i++) {
        Spot a = {before->x[i] - from.x, before->y[i] - from.y, before->z[i] - from.z};
        Spot v = {after->x[i] - to.x - a.x, after->y[i] - to.y - a.y, after->z[i] - to.z - a.z};
        float when =
            -(a.x * v.x + a.y * v.y + a.z * v.z) / (v.x * v.x + v.y * v.y + v.z * v.z + 1e-6F);
        when = 1 - positive(1 - positive(when));
        Spot gap = {a.x + when * v.x, a.y + when * v.y, (a.z + when * v.z) * reaches->squash[i]};
        float beside = gap.x * gap.x + gap.y * gap.y;
        float above = gap.z * gap.z;
        float squared = beside + positive(above - (1 - reaches->round[i]) * beside);
        float depth = positive(1 - squared * reaches->inverse[i] * reaches->inverse[i]);
        depths[i] += positive(depth - depths[i]);
    }
}

// The distance, seen from above, from a point to the nearest of a batch of movers.
static double nearest(const Positions *positions, Spot spot)
{
    float squares[TIMETABLE_BATCH];
    for (int i = 0; i < TIMETABLE_BATCH; i++) {
        float east = positions->x[i] - spot.x;
        float north = positions->y[i] - spot.y;
        squares[i] = east * east + north * north;
    }
    float smallest = squares[0];
    for (int i = 1; i < TIMETABLE_BATCH; i++)
        smallest = squares[i] < smallest ? squares[i] : smallest;
    return sqrtf(smallest);
}

// A flight's positions at the steps that lie wholly within it, each found when it is first wanted.
typedef struct Track {
    const Trajectory *flight;
    double speed; // m/s, its greatest
    int first, last;
    Spot spots[MOST_STEPS + 2];
    bool known[MOST_STEPS + 2];
} Track;

static Spot spot_at(const Timetable *timetable, Track *track, int step)
{
    if (!track->known[step])
        track->spots[step] = spot_of(
            position_at(timetable, track->flight, timetable->start + step * timetable->step));
    track->known[step] = true;
    return track->spots[step];
}

static void meet_batch(const Timetable *timetable, Track *track, int batch, Encounter *encounter)
{
    const Reaches *reaches = &timetable->reaches[batch];
    double stride = (track->speed + reaches->speed) * timetable->step;
    float depths[TIMETABLE_BATCH] = {0};
    for (int i = track->first; i < track->last;) {
        // Pass over the steps in which none of them can come near.
        const Positions *before = &timetable->positions[i * timetable->batches + batch];
        Spot from = spot_at(timetable, track, i);
        double room = nearest(before, from) - reaches->widest;
        if (room > stride) {
            i += (int)least(room / stride, MOST_STEPS);
            continue;
        }

        deepen(before, before + timetable->batches, reaches, from, spot_at(timetable, track, ++i),
               depths);
        double time = timetable->start + (i - 0.5) * timetable->step;
        for (int k = 0; k < TIMETABLE_BATCH && time < encounter->time; k++) {
            if (depths[k] > 0) {
                encounter->time = time;
                encounter->reach = 1 / reaches->inverse[k];
            }
        }
    }
    for (int k = 0; k < TIMETABLE_BATCH; k++) {
        encounter->count += depths[k] > 0;
        encounter->depth += 1 - sqrt(greatest(1 - depths[k], 0));
    }
}

Encounter timetable_meet(const Timetable *timetable, const Trajectory *flight)
{
    Track track = {.flight = flight};
    track.first =
        (int)clamp(ceil((trajectory_start_time(flight) - timetable->start) / timetable->step), 0,
                   timetable->steps);
    track.last = (int)clamp((trajectory_last_time(flight) - timetable->start) / timetable->step, 0,
                            timetable->steps);
    ARRAY_EACH (const Knot, knot, &flight->knots)
        track.speed = greatest(track.speed, knot->speed);

    Encounter encounter = {.time = INFINITY};
    for (int batch = 0; batch < timetable->batches; batch++)
        meet_batch(timetable, &track, batch, &encounter);
    return encounter;
}

double timetable_depth(const Timetable *timetable, Vec3 point, double time)
{
    double row = round((time - timetable->start) / timetable->step);
    if (row < 0 || row > timetable->steps)
        return 0;
    Spot spot = spot_of(vec3_sub(point, timetable->origin));
    float depths[TIMETABLE_BATCH] = {0};
    for (int batch = 0; batch < timetable->batches; batch++) {
        const Positions *positions = &timetable->positions[(int)row * timetable->batches + batch];
        deepen(positions, positions, &timetable->reaches[batch], spot, spot, depths);
    }
    double deepest = 0;
    for (int k = 0; k < TIMETABLE_BATCH; k++)
        deepest = greatest(deepest, depths[k]);
    return deepest;
}
