#include "coordinator/search/gaps.h"

#include "coordinator/search/pattern.h"
#include "core/base/heap.h"

#define SHIFTS 6          // lanes that are tried within the width of one
#define MOST_TRIALS 20000 // of a lane, which bounds the work
#define LEAST_GAIN 0.02   // of the places that may be missed, below which a strip is not worth it

/// The lanes that might fill gaps, by the most that each could show for its cost.
typedef struct Shortlist {
    LaneArray lanes;
    Heap best; // of indices, by the negative of that ratio
} Shortlist;

// Appends the courses of the edges that bound the gaps: the search's, the boundary's, and those of
// the obstacles beside them that stand in the way.
static void gather_courses(const Cutting *cutting, DoubleArray *courses)
{
    const Squad *squad = &cutting->squad;
    const World *world = squad->world;
    ARRAY(const Polygon *) outlines = {0};
    ARRAY_PUSH(&outlines, &squad->search->outline);
    ARRAY_PUSH(&outlines, &world->airspace.boundary);
    bool *listed = memory_allocate((size_t)world->obstacles.count, sizeof *listed);
    ARRAY_EACH (const Vec2, place, &cutting->wanted) {
        const Obstacle *near = world_nearest(world, vec3_at(*place, squad->altitude), NAN,
                                             world->airspace.clearance + cutting->spacing)
                                   .obstacle;
        if (near && !listed[near - world->obstacles.items]) {
            listed[near - world->obstacles.items] = true;
            ARRAY_PUSH(&outlines, &near->footprint);
        }
    }
    pattern_courses(outlines.items, outlines.count, courses);
    free(listed);
    ARRAY_FREE(&outlines);
}

// Lists the lanes on one course that hold wanted places.
static void list_lanes(const Cutting *cutting, double course, Shortlist *list)
{
    const PlaceArray *wanted = &cutting->wanted;
    Lane lane = {.along = vec2_from_angle(course),
                 .width = squad_strip_width(&cutting->squad, course),
                 .extent = {-INFINITY, INFINITY}};
    if (lane.width < cutting->spacing)
        return;

    // A place lies in the lane that starts at its own shift, and in the few before it.
    double shift = lane.width / SHIFTS;
    Interval breadth = pattern_breadth(wanted->items, wanted->count, lane.along);
    int count = (int)((breadth.high - breadth.low) / shift) + SHIFTS;
    int *held = memory_allocate((size_t)count, sizeof *held);
    ARRAY_EACH (const Vec2, place, wanted)
        for (int i = 0; i < SHIFTS; i++)
            held[(int)((vec2_cross(lane.along, *place) - breadth.low) / shift) + i]++;

    for (int i = 0; i < count; i++) {
        if (held[i] == 0)
            continue;
        lane.offset = breadth.low + (i + 1) * shift - lane.width / 2;
        heap_push(&list->best, -held[i] / (cutting->squad.turn + lane.width), list->lanes.count);
        ARRAY_PUSH(&list->lanes, lane);
    }
    free(held);
}

// Finds the part of a lane that shows the most for its cost, and returns that ratio, or zero.
static double best_part(Cutting *cutting, Lane lane, double least_gain, Lane *best)
{
    LaneArray parts = {0};
    lane_cut(cutting, lane, false, &parts);
    double best_ratio = 0;
    ARRAY_EACH (const Lane, part, &parts) {
        int gain = lane_gain(cutting, *part);
        double ratio = gain / lane_cost(&cutting->squad, *part);
        if (gain >= least_gain && ratio > best_ratio) {
            best_ratio = ratio;
            *best = *part;
        }
    }
    ARRAY_FREE(&parts);
    return best_ratio;
}

void gaps_fill(Cutting *cutting, double allowed)
{
    if (cutting->wanted.count <= allowed)
        return;
    DoubleArray courses = {0};
    Shortlist list = {0};
    gather_courses(cutting, &courses);
    ARRAY_EACH (const double, course, &courses)
        list_lanes(cutting, *course, &list);

    // A lane seldom gains from the choice of another, so only the one at the head is tried again.
    for (int trial = 0;
         trial < MOST_TRIALS && list.best.count > 0 && cutting->wanted.count > allowed; trial++) {
        int index = heap_pop(&list.best).value;
        Lane part = {0};
        double ratio = best_part(cutting, list.lanes.items[index], LEAST_GAIN * allowed, &part);
        if (ratio == 0)
            continue;
        if (list.best.count == 0 || ratio >= -list.best.items[0].key)
            lane_choose(cutting, part);
        heap_push(&list.best, -ratio, index);
    }
    ARRAY_FREE(&courses);
    ARRAY_FREE(&list.lanes);
    ARRAY_FREE(&list.best);
}
