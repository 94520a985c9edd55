#include "coordinator/search/cut.h"

#include "coordinator/search/gaps.h"
#include "coordinator/search/pattern.h"
#include "coordinator/search/sight.h"

#define PLACES 40000        // on the grid that the cutting works with,
#define PLACES_ACROSS 4     // or more, to have so many across a strip
#define FINEST_SPACING 0.02 // of a strip's width
#define MOST_SQUARES 40000  // as wide as a strip, in a search: 200 strips by 200 widths
#define MISSED_SHARE 0.2 // of what the goal allows to be missed; the rest is for errors in flight
#define UNEVEN 1.25      // a vehicle's fair shares that a strip may be before it is split
#define MOST_PIECES 1000 // that splitting for a short endurance may make

// A strip loses this share of its value, about, in the time that the search takes. Later strips
// earn less, so the most is earned when every vehicle is busy until the end.
#define DECAY_SHARE 0.25

// Lists the places that can be seen.
static bool list_wanted(const Scenario *scenario, Cutting *cutting, Error *error)
{
    const Search *search = cutting->squad.search;
    double width = squad_strip_width(&cutting->squad, 0), area = ground_area(search);
    double spacing = clamp(sqrt(area / PLACES), FINEST_SPACING * width, width / PLACES_ACROSS);
    if (greatest(area, ground_length(search) * width) > MOST_SQUARES * square(width))
        return FAIL(error, "it is too large for strips %.1f m wide", width);

    Ground ground = ground_make(search, spacing);
    sight_mark_hidden(&ground, search->ground, &scenario->world, &scenario->vehicles);
    for (int index = 0; index < ground.rows * ground.columns; index++)
        if (ground.patches[index] == PATCH_UNSEEN)
            ARRAY_PUSH(&cutting->wanted, ground_centre(&ground, index));
    cutting->spacing = ground.cell;
    ground_free(&ground);
    return cutting->wanted.count > 0 || FAIL(error, "none of it can be seen from the airspace");
}

// Chooses a strip, in equal pieces if it is longer than `longest` and they can be flown.
static void choose_pieces(Cutting *cutting, Lane lane, double longest)
{
    double length = lane.extent.high - lane.extent.low;
    int count = (int)ceil(length / greatest(longest, cutting->squad.turn));
    for (int i = 0; i < count; i++) {
        Lane piece = lane;
        piece.extent.low += length * i / count;
        piece.extent.high = piece.extent.low + length / count;
        lane_choose(cutting, piece);
    }
}

static void cut_pattern(Cutting *cutting)
{
    const Squad *squad = &cutting->squad;
    LaneArray lanes = {0}, parts = {0};
    pattern_lay(cutting, &lanes);
    ARRAY_EACH (const Lane, lane, &lanes)
        lane_cut(cutting, *lane, true, &parts);

    double total = 0;
    ARRAY_EACH (const Lane, part, &parts)
        total += part->extent.high - part->extent.low;
    double longest = clamp(squad->longest, total / MOST_PIECES, UNEVEN * total / squad->size);
    ARRAY_EACH (const Lane, part, &parts)
        choose_pieces(cutting, *part, longest);
    ARRAY_FREE(&lanes);
    ARRAY_FREE(&parts);
}

// The seconds from the start of a strip's visit to the end of its slowest pass.
static double sweeping_time(Cutting *cutting, const Target *strip)
{
    double time = 0;
    squad_sweeps(&cutting->squad, strip, false, &cutting->sweeps);
    ARRAY_EACH (const Sweep, sweep, &cutting->sweeps)
        time = greatest(time, sweep->pass.duration - sweep->pass.lead);
    return time;
}

// Makes targets of the strips. Their values go by the work that each takes, so that the assigner
// has no cause to prefer one.
static void make_targets(Cutting *cutting, int index, TargetArray *targets)
{
    const Squad *squad = &cutting->squad;
    const Search *search = squad->search;
    double work = 0;
    ARRAY_EACH (const Lane, lane, &cutting->strips)
        work += lane_cost(squad, *lane);
    double duration = work / squad->speed;

    for (int i = 0; i < cutting->strips.count; i++) {
        Target target = lane_target(squad, cutting->strips.items[i]);
        target.id = text_format("%s/%d", search->id, i + 1);
        target.strip.search = index;
        target.value = search->value * lane_cost(squad, cutting->strips.items[i]) / work;
        target.decay = DECAY_SHARE / (search->window.low + duration);
        target.opens = search->window.low;
        target.closes =
            greatest(search->window.high - sweeping_time(cutting, &target), target.opens);
        target.required = search->required;
        ARRAY_PUSH(targets, target);
    }
}

bool cut_search(const Scenario *scenario, bool flown, int index, TargetArray *strips, Error *error)
{
    const Search *search = &scenario->searches.items[index];
    Cutting cutting = {0};
    bool good = squad_gather(scenario, flown, search, &cutting.squad, error) &&
                list_wanted(scenario, &cutting, error);
    if (good) {
        double allowed = MISSED_SHARE * (1 - search->goal) * cutting.wanted.count;
        cut_pattern(&cutting);
        gaps_fill(&cutting, allowed);
        make_targets(&cutting, index, strips);
        good = cutting.strips.count > 0 ||
               FAIL(error, "no strip of it can be flown at an altitude of %.0f m",
                    cutting.squad.altitude);
    }
    ARRAY_FREE(&cutting.squad.kinds);
    ARRAY_FREE(&cutting.wanted);
    ARRAY_FREE(&cutting.strips);
    ARRAY_FREE(&cutting.sweeps);
    return good;
}
