// Whether the conditions of one visit hold in the sampled flight, from its start to its end.
#include "coordinator/inspect/inspection.h"
#include "core/base/angle.h"
#include "core/vision/sensing.h"

#define ALOFT_SLACK 0.001 // s that a visit may lie outside its vehicle's rows
#define LEAST_PARTS 4     // into which a dwell is cut; there are more if the rows are closer

// What is forgiven for the last decimals of trajectories.csv.
#define WRITTEN_POSITION 0.01 // m
#define WRITTEN_ATTITUDE radians(0.05)
#define WRITTEN_SPIN 0.003 // rad/s

static Attitude attitude_between(Attitude a, Attitude b, double fraction)
{
    return (Attitude){a.yaw + fraction * angle_signed(b.yaw - a.yaw),
                      a.pitch + fraction * (b.pitch - a.pitch),
                      a.roll + fraction * angle_signed(b.roll - a.roll)};
}

// Between two rows the vehicle moves and turns steadily.
static Vantage vantage_at(const Polyline *line, double time)
{
    const Sample *from = &line->samples[polyline_find(line, time)];
    if (line->count == 1)
        return (Vantage){.position = from->position, .attitude = from->attitude};
    if (from == &line->samples[line->count - 1])
        from--;

    const Sample *to = from + 1;
    double duration = to->time - from->time;
    double fraction = clamp((time - from->time) / duration, 0, 1);
    return (Vantage){.position = vec3_lerp(from->position, to->position, fraction),
                     .velocity = vec3_scale(vec3_sub(to->position, from->position), 1 / duration),
                     .attitude = attitude_between(from->attitude, to->attitude, fraction),
                     .spin = sensing_spin(from->attitude, to->attitude, duration)};
}

// What the rows cannot tell. Coarse ones miss a roll that happens between them.
static Room forgiveness(const Inspection *inspection, const Target *target, const Polyline *line,
                        double time, Vantage vantage)
{
    bool plain = !target->sensing.present;
    double spacing = outcome_spacing(inspection->outcome);
    if (inspection->confirming)
        return (Room){.position = plain ? -INSPECTION_SLACK : 0};
    Room room = {-WRITTEN_POSITION, -WRITTEN_ATTITUDE, -WRITTEN_SPIN};
    if (plain)
        room.position = -INSPECTION_SLACK - polyline_leeway(line, time);
    else if (spacing > OUTCOME_LONGEST_SPACING + INSPECTION_ROUNDING)
        room = (Room){-polyline_leeway(line, time),
                      room.attitude - vec3_length(vantage.spin) * spacing, -INFINITY};
    return room;
}

// Borrows the obstacles that reach into a box.
static void gather(const ObstacleArray *obstacles, Box box, ObstacleArray *near)
{
    ARRAY_EACH (const Obstacle, obstacle, obstacles) {
        Vec2 center = vec3_xy(obstacle->center);
        Vec2 nearest = {clamp(center.x, box.low.x, box.high.x),
                        clamp(center.y, box.low.y, box.high.y)};
        if (vec2_distance(center, nearest) <= obstacle->radius)
            ARRAY_PUSH(near, *obstacle);
    }
}

// The watch of a visit, with what may block its sight. The caller frees `extra`.
static Watch watch_of(const Inspection *inspection, const Visit *visit)
{
    const Scenario *scenario = inspection->scenario;
    const Target *target = &scenario->targets.items[visit->target];
    Watch watch = {.target = target, .cameras = &scenario->vehicles.items[visit->vehicle].cameras};
    if (!target->sensing.present)
        return watch;

    Box box = polyline_box(&inspection->lines[visit->vehicle],
                           (Interval){visit->time, visit->time + target->dwell});
    box = box_union(box, (Box){target->position, target->position});
    gather(&scenario->world.obstacles, box, &watch.extra);
    if (inspection->outcome->flown)
        gather(&scenario->truth.hidden, box, &watch.extra);
    return watch;
}

/// What one camera makes of a whole dwell.
typedef struct Take {
    Glimpse glimpse; // the first with a flaw; or else one with the mean quality
    double time;     // s, of that flaw
} Take;

// Looks at even steps over the dwell, and at the row before each, where a chord is at its extreme.
static Take take_of(const Inspection *inspection, const Visit *visit, Watch watch, int camera)
{
    const Polyline *line = &inspection->lines[visit->vehicle];
    double dwell = watch.target->dwell;
    int parts = LEAST_PARTS * (int)ceil(dwell / outcome_spacing(inspection->outcome) / LEAST_PARTS);
    double quality = 0;
    for (int i = 0; i <= parts; i++) {
        double time = visit->time + (i > 0 ? dwell * i / parts : 0);
        double row = line->samples[polyline_find(line, time)].time;
        for (int on_row = row > visit->time; on_row >= 0; on_row--) {
            double moment = on_row ? row : time;
            Vantage vantage = vantage_at(line, moment);
            watch.room = forgiveness(inspection, watch.target, line, moment, vantage);
            Glimpse glimpse = sensing_glimpse(&watch, camera, vantage);
            if (glimpse.flaw != FLAW_NONE)
                return (Take){glimpse, moment};
            quality += on_row ? 0 : glimpse.quality;
        }
    }
    return (Take){.glimpse.quality = quality / (parts + 1)};
}

// One camera must hold the target throughout.
static char *view_fault(const Inspection *inspection, Visit *visit)
{
    Watch watch = watch_of(inspection, visit);
    Take best = take_of(inspection, visit, watch, 0);
    for (int camera = 1; camera < watch.cameras->count; camera++) {
        Take take = take_of(inspection, visit, watch, camera);
        if (sensing_is_better(take.glimpse, best.glimpse))
            best = take;
    }

    char *fault = NULL;
    visit->quality = best.glimpse.quality;
    if (best.glimpse.flaw != FLAW_NONE) {
        char *flaw = sensing_describe(best.glimpse);
        fault =
            text_format("from %s at %.2f s, %s",
                        inspection->scenario->vehicles.items[visit->vehicle].id, best.time, flaw);
        free(flaw);
    }
    ARRAY_FREE(&watch.extra);
    return fault;
}

char *inspect_dwell(const Inspection *inspection, Visit *visit)
{
    const Target *target = &inspection->scenario->targets.items[visit->target];
    const char *id = inspection->scenario->vehicles.items[visit->vehicle].id;
    const Polyline *line = &inspection->lines[visit->vehicle];
    double time = visit->time, end = time + target->dwell;
    if (line->count == 0 || !(time >= polyline_times(line).low - INSPECTION_ROUNDING))
        return text_format("%s is not aloft at %.2f s", id, time);
    if (end > polyline_times(line).high + ALOFT_SLACK)
        return text_format("%s is not aloft at %.2f s", id, end);

    char *fault = view_fault(inspection, visit);
    if (fault)
        return fault;
    if (time < target->opens - inspect_time_slack(inspection))
        return text_format("%s passes at %.2f s, %.2f s early", id, time, target->opens - time);
    if (time > target->closes + inspect_time_slack(inspection))
        return text_format("%s passes at %.2f s, %.2f s late", id, time, time - target->closes);
    return NULL;
}
