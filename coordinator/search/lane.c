#include "coordinator/search/lane.h"

#define FINEST_STEP 0.125 // of a lane's width, by which a strip is shortened until it can be flown
#define MOST_STEPS 400    // along one run of places; a longer one has longer steps

Target lane_target(const Squad *squad, Lane lane)
{
    Vec2 middle = vec2_scale(vec2_left(lane.along), lane.offset);
    double level = squad->search->ground;
    return (Target){
        .position = vec3_at(vec2_add_scaled(middle, lane.extent.low, lane.along), level),
        .strip = {.present = true,
                  .far_end = vec3_at(vec2_add_scaled(middle, lane.extent.high, lane.along), level),
                  .width = lane.width,
                  .altitude = squad->altitude}};
}

double lane_cost(const Squad *squad, Lane lane)
{
    return lane.extent.high - lane.extent.low + squad->turn + lane.width;
}

static bool lane_holds(const Lane *lane, Vec2 place)
{
    double distance = vec2_dot(lane->along, place);
    return fabs(vec2_cross(lane->along, place) - lane->offset) <= lane->width / 2 &&
           distance >= lane->extent.low && distance <= lane->extent.high;
}

static bool can_sweep(Cutting *cutting, Lane lane, bool shared)
{
    Target strip = lane_target(&cutting->squad, lane);
    return squad_sweeps(&cutting->squad, &strip, shared, &cutting->sweeps);
}

static Lane lane_part(Lane lane, double low, double high)
{
    lane.extent = (Interval){low, high};
    return lane;
}

// Appends the longest parts of a lane that can be flown, each from the first step that can be.
static void split_where_blocked(Cutting *cutting, Lane lane, bool shared, LaneArray *parts)
{
    if (can_sweep(cutting, lane, shared)) {
        ARRAY_PUSH(parts, lane);
        return;
    }
    double start = lane.extent.low, length = lane.extent.high - start;
    int count = (int)clamp(ceil(length / (FINEST_STEP * lane.width)), 1, MOST_STEPS);
    double step = length / count;
    for (int first = 0; first < count; first++) {
        double low = start + first * step;
        if (!can_sweep(cutting, lane_part(lane, low, low + step), shared))
            continue;
        int last = count;
        while (last > first + 1 &&
               !can_sweep(cutting, lane_part(lane, low, start + last * step), shared))
            last--;
        ARRAY_PUSH(parts,
                   lane_part(lane, low, last > first + 1 ? start + last * step : low + step));
        first = last - 1;
    }
}

static int compare_numbers(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void lane_cut(Cutting *cutting, Lane lane, bool shared, LaneArray *parts)
{
    DoubleArray distances = {0};
    ARRAY_EACH (const Vec2, place, &cutting->wanted)
        if (lane_holds(&lane, *place))
            ARRAY_PUSH(&distances, vec2_dot(lane.along, *place));
    if (distances.count == 0)
        return;
    qsort(distances.items, (size_t)distances.count, sizeof(double), compare_numbers);

    // Flying on over a short gap is quicker than turning.
    const double *first = distances.items;
    ARRAY_EACH (const double, last, &distances) {
        if (last < &ARRAY_LAST(&distances) && last[1] - last[0] < cutting->squad.turn + lane.width)
            continue;
        Lane run = lane_part(lane, *first - cutting->spacing, *last + cutting->spacing);
        split_where_blocked(cutting, run, shared, parts);
        first = last + 1;
    }
    ARRAY_FREE(&distances);
}

// Whether a place lies in a lane, and each of the lane's sweeps shows it.
static bool is_shown(const Cutting *cutting, const Lane *lane, Vec2 place)
{
    if (!lane_holds(lane, place))
        return false;
    ARRAY_EACH (const Sweep, sweep, &cutting->sweeps)
        if (!strips_show(sweep, cutting->squad.world, place))
            return false;
    return true;
}

int lane_gain(Cutting *cutting, Lane lane)
{
    int gain = 0;
    if (can_sweep(cutting, lane, false))
        ARRAY_EACH (const Vec2, place, &cutting->wanted)
            gain += is_shown(cutting, &lane, *place);
    return gain;
}

void lane_choose(Cutting *cutting, Lane lane)
{
    if (!can_sweep(cutting, lane, false))
        return;
    int kept = 0;
    ARRAY_EACH (const Vec2, place, &cutting->wanted)
        if (!is_shown(cutting, &lane, *place))
            cutting->wanted.items[kept++] = *place;
    if (kept < cutting->wanted.count)
        ARRAY_PUSH(&cutting->strips, lane);
    cutting->wanted.count = kept;
}
