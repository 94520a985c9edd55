#include "perception/fusion/association/junction.h"

#define LINE_RAYS 8       // the newest of each line
#define NEAR_SIGMAS 5.0   // between rays that are worth a triangulation
#define NEAR_SPEED 60.0   // m/s at which an object may have moved between two rays
#define CLEARLY_WORSE 10  // chi-square by which a rival must lose
#define SAME_PLACE 1.5    // sigmas
#define MOST_TRIALS 20000 // triangulations in one search

typedef struct Search {
    SightlineArray *lines;
    const Setting *setting;
    double time; // s
    int trials;
    JunctionArray all;
} Search;

static const Bearing *newest(const Search *search, int line)
{
    return history_newest(search->lines->items[line].history);
}

static bool has_line(const Junction *junction, int line)
{
    for (int i = 0; i < junction->count; i++)
        if (junction->lines[i] == line)
            return true;
    return false;
}

// A sensor sees an object once, and an object has one label.
static bool may_join(const Search *search, const Junction *junction, int line)
{
    const Sightline *lines = search->lines->items;
    for (int i = 0; i < junction->count; i++) {
        int member = junction->lines[i];
        if (newest(search, member)->sensor == newest(search, line)->sensor ||
            (lines[member].history->label && lines[line].history->label))
            return false;
    }
    return junction->count < MOST_LINES;
}

// A quick test that two rays pass near each other.
static bool pass_near(const Bearing *a, const Bearing *b)
{
    Vec3 normal = vec3_cross(a->direction, b->direction), base = vec3_sub(b->origin, a->origin);
    double sine_squared = vec3_dot(normal, normal);
    double along_a = vec3_dot(vec3_cross(base, b->direction), normal) / sine_squared;
    double along_b = vec3_dot(vec3_cross(base, a->direction), normal) / sine_squared;
    double allowed =
        NEAR_SIGMAS * sqrt(bearing_variance(a, along_a) + bearing_variance(b, along_b)) +
        NEAR_SPEED * fabs(a->time - b->time);
    return along_a > 0 && along_b > 0 &&
           fabs(vec3_dot(base, normal)) < allowed * sqrt(sine_squared);
}

// A quick test that a ray passes near a place.
static bool points_at(const Bearing *ray, const Triangulation *place)
{
    Vec3 offset = vec3_sub(triangulation_position(place, ray->time), ray->origin);
    double range = vec3_length(offset);
    return vec3_distance(offset, vec3_scale(ray->direction, range)) <
           NEAR_SIGMAS * sqrt(bearing_variance(ray, range) + triangulation_variance(place));
}

// Adds a line to a junction, and finds whether they all still meet.
static bool join(Search *search, Junction *junction, int line)
{
    junction->lines[junction->count++] = line;
    Sheaf sheaf = history_sheaf(search->setting, search->time);
    for (int i = 0; i < junction->count; i++)
        history_gather(search->lines->items[junction->lines[i]].history, LINE_RAYS, &sheaf);
    sheaf.outliers = 1;
    return search->trials++ < MOST_TRIALS && triangulate(&sheaf, &junction->place);
}

// Adds the line that fits best, for as long as one does.
static void widen(Search *search, Junction *junction)
{
    for (int count = 0; count < junction->count;) {
        const Junction narrow = *junction;
        count = narrow.count;
        for (int line = 0; line < search->lines->count; line++) {
            if (!may_join(search, &narrow, line) || !points_at(newest(search, line), &narrow.place))
                continue;
            Junction wider = narrow;
            if (join(search, &wider, line) &&
                (junction->count == count || wider.place.discord < junction->place.discord))
                *junction = wider;
        }
    }
}

static bool is_known(const Search *search, int a, int b)
{
    ARRAY_EACH (const Junction, junction, &search->all)
        if (has_line(junction, a) && has_line(junction, b))
            return true;
    return false;
}

// Lists every junction that has a sure line in it.
static void list_junctions(Search *search)
{
    const SightlineArray *lines = search->lines;
    for (int a = 0; a < lines->count; a++)
        for (int b = 0; b < lines->count && lines->items[a].sure; b++) {
            Junction junction = {.lines = {a}, .count = 1};
            if ((lines->items[b].sure && b < a) || !may_join(search, &junction, b) ||
                !pass_near(newest(search, a), newest(search, b)) || is_known(search, a, b) ||
                !join(search, &junction, b))
                continue;
            widen(search, &junction);
            ARRAY_PUSH(&search->all, junction);
        }
}

static int compare_junctions(const void *first, const void *second)
{
    const Junction *a = first, *b = second;
    if (a->count != b->count)
        return b->count - a->count;
    return (a->place.discord > b->place.discord) - (a->place.discord < b->place.discord);
}

static bool is_free(const Search *search, const Junction *junction)
{
    for (int i = 0; i < junction->count; i++)
        if (search->lines->items[junction->lines[i]].taken)
            return false;
    return true;
}

// Whether a line of the junction could as well belong to an object somewhere else.
static bool has_rival(const Search *search, const Junction *junction)
{
    Vec3 position = triangulation_position(&junction->place, search->time);
    ARRAY_EACH (const Junction, rival, &search->all) {
        if (rival->count < junction->count)
            break;
        bool shares = false;
        for (int i = 0; i < junction->count; i++)
            shares |= has_line(rival, junction->lines[i]);
        if (!shares || !is_free(search, rival) ||
            (rival->count == junction->count &&
             rival->place.discord > junction->place.discord + CLEARLY_WORSE))
            continue;
        double gap = vec3_distance(position, triangulation_position(&rival->place, search->time));
        if (gap > SAME_PLACE * sqrt(triangulation_variance(&junction->place) +
                                    triangulation_variance(&rival->place)))
            return true;
    }
    return false;
}

void junction_find(SightlineArray *lines, const Setting *setting, double time, JunctionArray *found)
{
    Search search = {.lines = lines, .setting = setting, .time = time};
    list_junctions(&search);
    if (search.all.count)
        qsort(search.all.items, search.all.count, sizeof(Junction), compare_junctions);
    ARRAY_EACH (const Junction, junction, &search.all) {
        int sure = 0;
        for (int i = 0; i < junction->count; i++)
            sure += lines->items[junction->lines[i]].sure;
        if (sure < 2 || !is_free(&search, junction) || has_rival(&search, junction))
            continue;
        for (int i = 0; i < junction->count; i++)
            lines->items[junction->lines[i]].taken = true;
        ARRAY_PUSH(found, *junction);
    }
    ARRAY_FREE(&search.all);
}
