#include "coordinator/search/coverage.h"

#include "agent/planning/sensing/sightline.h"
#include "agent/planning/sensing/swath.h"
#include "coordinator/search/sight.h"
#include "core/base/angle.h"

#include <string.h>

#define CELLS 250000     // over a search: 4 m wide on a 2 km square
#define FINEST_CELL 0.25 // m
#define LONGEST_GAP 10 // s between two samples, beyond which nothing is known of the frames between
#define CLAIM_TOLERANCE 0.005 // by which a claim may exceed the measure, as rows may be coarser

// Frames are taken from a thin spread to all of them, so that few cells are tested again and again.
#define FIRST_LOOK 64 // one frame in so many
#define CLOSER_LOOK 4 // times as many in each further round

/// A measurement in progress.
typedef struct Survey {
    const Search *search;
    const World *world;      // with all that really blocks sight
    const Obstacle *blocker; // the last to hide a cell, which often hides the next; or NULL
    Ground *ground;
} Survey;

// The state between two samples.
static Sample sample_between(const Sample *a, const Sample *b, double time)
{
    double share = (time - a->time) / (b->time - a->time);
    Attitude from = a->attitude, to = b->attitude;
    return (Sample){.time = time,
                    .position = vec3_lerp(a->position, b->position, share),
                    .attitude = {from.yaw + share * angle_signed(to.yaw - from.yaw),
                                 from.pitch + share * (to.pitch - from.pitch),
                                 from.roll + share * (to.roll - from.roll)}};
}

static bool is_blocked(Survey *survey, const Sample *eye, Vec3 point)
{
    const World *world = survey->world;
    if (survey->blocker && sightline_crosses(survey->blocker, point, eye->position))
        return true;
    survey->blocker = sightline_blocker(world, point, eye->position);
    if (survey->blocker)
        return true;
    ARRAY_EACH (const int, index, &world->timed) {
        const Obstacle *obstacle = &world->obstacles.items[*index];
        if (eye->time >= obstacle->since && eye->time <= obstacle->until &&
            sightline_crosses(obstacle, point, eye->position))
            return true;
    }
    return false;
}

// Marks the unseen cells of part of a row that are in clear sight.
static void expose_cells(Survey *survey, const Sample *eye, int row, Cells columns)
{
    Ground *ground = survey->ground;
    int end = row * ground->columns + columns.last + 1;
    for (int index = row * ground->columns + columns.first; index < end; index++) {
        unsigned char *patch = memchr(&ground->patches[index], PATCH_UNSEEN, (size_t)(end - index));
        if (!patch)
            return;
        index = (int)(patch - ground->patches);
        Vec3 point = vec3_at(ground_centre(ground, index), survey->search->ground + SIGHTLINE_LIFT);
        if (!is_blocked(survey, eye, point))
            *patch = PATCH_SEEN;
    }
}

// How far north of a camera its picture meets the ground, to within its reach.
static Interval extent_north(const Frustum *frustum, double height, double reach)
{
    Interval extent = {INFINITY, -INFINITY};
    for (int i = 0; i < 4; i++) {
        // Two sides meet in the ray through a corner of the picture.
        Vec3 ray = vec3_cross(frustum->sides[i / 2], frustum->sides[2 + i % 2]);
        if (ray.z * vec3_dot(ray, frustum->axis) >= 0)
            return (Interval){-reach, reach};
        double north = clamp(-height * ray.y / ray.z, -reach, reach);
        extent = (Interval){least(extent.low, north), greatest(extent.high, north)};
    }
    return extent;
}

static void expose_frame(Survey *survey, const Camera *camera, const Sample *eye)
{
    const Ground *ground = survey->ground;
    Vec3 at = eye->position;
    double height = at.z - survey->search->ground;
    if (!(height > 0 && height < camera->range))
        return;
    double reach = sqrt(square(camera->range) - square(height));
    Frustum frustum = frustum_of(camera, eye->attitude);

    Interval north = extent_north(&frustum, height, reach);
    Cells rows = ground_rows(ground, (Interval){at.y + north.low, at.y + north.high});
    for (int row = rows.first; row <= rows.last; row++) {
        double y = ground->corner.y + (row + 0.5) * ground->cell;
        Interval east = frustum_chord(&frustum, y - at.y, height, reach);
        expose_cells(survey, eye, row,
                     ground_columns(ground, (Interval){at.x + east.low, at.x + east.high}));
    }
}

// Exposes the frames that a camera takes every `period` seconds within the search's window.
static void expose_flight(Survey *survey, const Flight *flight, const Camera *camera, double period)
{
    Interval window = survey->search->window;
    for (int i = 1; i < flight->count; i++) {
        const Sample *a = &flight->items[i - 1], *b = &flight->items[i];
        double until = least(b->time, window.high);
        if (b->time - a->time > LONGEST_GAP)
            continue;
        for (int64_t frame = (int64_t)ceil(greatest(a->time, window.low) / period);
             (double)frame < until / period; frame++) {
            Sample eye = sample_between(a, b, (double)frame * period);
            expose_frame(survey, camera, &eye);
        }
    }
}

static void expose_fleet(Survey *survey, const Scenario *scenario, const Outcome *outcome,
                         int every)
{
    for (int i = 0; i < outcome->sorties.count; i++)
        ARRAY_EACH (const Camera, camera, &scenario->vehicles.items[i].cameras)
            expose_flight(survey, &outcome->sorties.items[i].flight, camera,
                          every * swath_frame_time(camera));
}

static void measure(const Scenario *scenario, const World *world, const Search *search,
                    const Outcome *outcome, Findings *findings)
{
    Ground *ground = &findings->ground;
    ground_free(ground);
    *ground = ground_make(search, greatest(sqrt(ground_area(search) / CELLS), FINEST_CELL));
    Survey survey = {.search = search, .world = world, .ground = ground};

    // What a first look holds can be seen, so only the rest is put to that test.
    expose_fleet(&survey, scenario, outcome, FIRST_LOOK);
    sight_mark_hidden(ground, search->ground, world, &scenario->vehicles);
    for (int every = FIRST_LOOK / CLOSER_LOOK; every > 0; every /= CLOSER_LOOK)
        expose_fleet(&survey, scenario, outcome, every);

    double seen = ground_count(ground, PATCH_SEEN);
    double visible = seen + ground_count(ground, PATCH_UNSEEN);
    findings->covered = seen / greatest(visible, 1);
    findings->of_whole = seen / greatest(visible + ground_count(ground, PATCH_HIDDEN), 1);
}

static void judge(const Search *search, const Findings *findings, Outcome *outcome)
{
    if (search->required && findings->covered < search->goal)
        outcome_add_violation(
            outcome, "search", false, -1, NAN,
            "%s is required to cover %g%% of what can be seen, and covers %.2f%%%s%s", search->id,
            100 * search->goal, findings_percent(findings->covered), findings->trouble ? ": " : "",
            findings->trouble ? findings->trouble : "");
    if (findings->claimed > findings->covered + CLAIM_TOLERANCE)
        outcome_add_violation(
            outcome, "coverage", false, -1, NAN,
            "the summary claims that %.2f%% of %s is covered; the flights cover %.2f%%",
            100 * findings->claimed, search->id, 100 * findings->covered);
}

void coverage_measure(const Scenario *scenario, Outcome *outcome)
{
    if (scenario->searches.count == 0)
        return;

    // In a true flight, what is on no map hides the ground too.
    World world = {.airspace = scenario->world.airspace};
    ARRAY_ASSIGN(&world.obstacles, &scenario->world.obstacles);
    if (outcome->flown)
        ARRAY_EACH (const Obstacle, obstacle, &scenario->truth.hidden)
            ARRAY_PUSH(&world.obstacles, *obstacle);
    world_index(&world);

    findings_open(&outcome->searches, scenario->searches.count);
    for (int i = 0; i < scenario->searches.count; i++) {
        measure(scenario, &world, &scenario->searches.items[i], outcome,
                &outcome->searches.items[i]);
        judge(&scenario->searches.items[i], &outcome->searches.items[i], outcome);
    }

    // Only the index and the list are its own.
    world.obstacles.count = 0;
    world.airspace.boundary = (Polygon){0};
    world_free(&world);
}
