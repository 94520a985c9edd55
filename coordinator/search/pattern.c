#include "coordinator/search/pattern.h"

#include "core/base/angle.h"
#include "core/base/heap.h"

#define FAN 12           // courses, evenly spread
#define MOST_EDGES 12    // whose courses are tried as well
#define ALIKE radians(1) // between two courses
#define BIN 0.25         // of a lane's width: the lengths in which its cost is counted

static void add_course(DoubleArray *courses, double course)
{
    ARRAY_EACH (const double, known, courses)
        if (fabs(sin(course - *known)) < ALIKE)
            return;
    ARRAY_PUSH(courses, course);
}

void pattern_courses(const Polygon *const *outlines, int count, DoubleArray *courses)
{
    DoubleArray edges = {0};
    Heap longest = {0};
    for (int k = 0; k < count; k++) {
        for (int i = 0, j = outlines[k]->count - 1; i < outlines[k]->count; j = i++) {
            Vec2 edge = vec2_sub(outlines[k]->items[i], outlines[k]->items[j]);
            heap_push(&longest, -vec2_length(edge), edges.count);
            ARRAY_PUSH(&edges, vec2_angle(edge));
        }
    }
    while (longest.count > 0 && edges.items && courses->count < MOST_EDGES)
        add_course(courses, edges.items[heap_pop(&longest).value]);
    for (int i = 0; i < FAN; i++)
        add_course(courses, PI * i / FAN);
    ARRAY_FREE(&edges);
    ARRAY_FREE(&longest);
}

Interval pattern_breadth(const Vec2 *places, int count, Vec2 along)
{
    Interval breadth = {INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        double left = vec2_cross(along, places[i]);
        breadth = (Interval){least(breadth.low, left), greatest(breadth.high, left)};
    }
    return breadth;
}

// Appends as few equal lanes as span a breadth, none wider than `lane`.
static void lay_across(Lane lane, Interval breadth, LaneArray *lanes)
{
    int count = (int)greatest(ceil((breadth.high - breadth.low) / lane.width), 1);
    lane.width = (breadth.high - breadth.low) / count;
    for (int i = 0; i < count; i++) {
        lane.offset = breadth.low + (i + 0.5) * lane.width;
        ARRAY_PUSH(lanes, lane);
    }
}

// The cost of sweeping the wanted places along lanes that lie side by side.
static double pattern_cost(const Cutting *cutting, const LaneArray *lanes)
{
    // Mark the lengths of each lane that hold a wanted place.
    Lane first = lanes->items[0];
    double bin = BIN * first.width;
    int bins = (int)((first.extent.high - first.extent.low) / bin) + 1;
    bool *held = memory_allocate((size_t)lanes->count, (size_t)bins);
    ARRAY_EACH (const Vec2, place, &cutting->wanted) {
        double across = (vec2_cross(first.along, *place) - first.offset) / first.width + 0.5;
        double along = (vec2_dot(first.along, *place) - first.extent.low) / bin;
        held[(int)clamp(across, 0, lanes->count - 1) * bins + (int)clamp(along, 0, bins - 1)] =
            true;
    }

    // A gap is flown over, or else costs a turn.
    double cost = 0;
    for (int lane = 0; lane < lanes->count; lane++) {
        double gap = INFINITY;
        for (int i = 0; i < bins; i++) {
            cost += held[lane * bins + i] ? bin + least(gap, cutting->squad.turn + first.width) : 0;
            gap = held[lane * bins + i] ? 0 : gap + bin;
        }
    }
    free(held);
    return cost;
}

static void lay_area(const Cutting *cutting, LaneArray *best)
{
    const Polygon *outline = &cutting->squad.search->outline;
    const PlaceArray *wanted = &cutting->wanted;
    DoubleArray courses = {0};
    LaneArray lanes = {0};
    pattern_courses(&outline, 1, &courses);
    double least_cost = INFINITY;
    ARRAY_EACH (const double, course, &courses) {
        Lane lane = {.along = vec2_from_angle(*course),
                     .width = squad_strip_width(&cutting->squad, *course)};
        if (lane.width < cutting->spacing)
            continue;

        // The lanes span the area, or no more of it than can be seen.
        Interval whole = pattern_breadth(outline->items, outline->count, lane.along);
        Interval seen = pattern_breadth(wanted->items, wanted->count, lane.along);
        lane.extent =
            pattern_breadth(outline->items, outline->count, vec2_scale(vec2_left(lane.along), -1));
        lanes.count = 0;
        lay_across(lane,
                   (Interval){greatest(whole.low, seen.low - cutting->spacing),
                              least(whole.high, seen.high + cutting->spacing)},
                   &lanes);
        double cost = pattern_cost(cutting, &lanes);
        if (cost < least_cost) {
            least_cost = cost;
            ARRAY_ASSIGN(best, &lanes);
        }
    }
    ARRAY_FREE(&courses);
    ARRAY_FREE(&lanes);
}

// Replaces `lanes` with those over a stretch of a line, parallel to its chord.
static void lay_stretch(const Cutting *cutting, const Vec2 *points, int count, LaneArray *lanes)
{
    double half = cutting->squad.search->width / 2;
    double course = vec2_angle(vec2_sub(points[count - 1], points[0]));
    Lane lane = {.along = vec2_from_angle(course)};
    lane.width = greatest(squad_strip_width(&cutting->squad, course), cutting->spacing);
    Interval length = pattern_breadth(points, count, vec2_scale(vec2_left(lane.along), -1));
    Interval breadth = pattern_breadth(points, count, lane.along);
    lane.extent = (Interval){length.low - half, length.high + half};
    lanes->count = 0;
    lay_across(lane, (Interval){breadth.low - half, breadth.high + half}, lanes);
}

// Each stretch takes in as many bends as it can without another lane.
static void lay_line(const Cutting *cutting, LaneArray *lanes)
{
    const Polygon *line = &cutting->squad.search->outline;
    LaneArray stretch = {0};
    for (int first = 0, count = 2; first + 1 < line->count; first += count - 1) {
        const Vec2 *points = &line->items[first];
        lay_stretch(cutting, points, 2, &stretch);
        int needed = stretch.count;
        for (count = 2; first + count < line->count; count++) {
            lay_stretch(cutting, points, count + 1, &stretch);
            if (stretch.count > needed)
                break;
        }
        lay_stretch(cutting, points, count, &stretch);
        ARRAY_EACH (const Lane, lane, &stretch)
            ARRAY_PUSH(lanes, *lane);
    }
    ARRAY_FREE(&stretch);
}

void pattern_lay(const Cutting *cutting, LaneArray *lanes)
{
    if (cutting->squad.search->width > 0)
        lay_line(cutting, lanes);
    else
        lay_area(cutting, lanes);
}
