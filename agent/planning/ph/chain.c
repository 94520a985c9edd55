#include "agent/planning/ph/chain.h"

#include "core/base/angle.h"
#include "core/base/root.h"

#include <string.h>

#define ROUNDABOUT 1.2 // times the shortest flyable way: one link that is longer is not used
#define HURRIED_ROUNDABOUT 1.03
#define WIDEST_TURN (PI / 2) // that one link follows closely
#define CLIMB_USE 0.95       // of the limit, by a guide
#define SLIVER 0.02          // radii; a shorter piece of a guide joins the next
#define MOST_POSES 200       // along a guide
#define FIRST_STRETCH 0.02   // of the logarithm of the tangents' lengths
#define STRETCHES 8          // each twice the last
#define EXACT 1e-7           // m

// The radii of the guides that are tried, as multiples of the least. Wider ones twist less.
static const double WIDENINGS[] = {1.04, 1.4, 3, 8};

double chain_length(const Chain *chain)
{
    double length = 0;
    ARRAY_EACH (const Link, link, chain)
        length += link->length;
    return length;
}

double chain_cost(const Chain *chain)
{
    double cost = 0;
    ARRAY_EACH (const Link, link, chain)
        cost += link->cost;
    return cost;
}

void chain_path(const Chain *chain, Path *path)
{
    path->count = 0;
    ARRAY_EACH (const Link, link, chain)
        path_append(path, link->segment);
}

void chain_splice(Chain *chain, int index, int removed, const Link *links, int count)
{
    int after = chain->count - index - removed;
    chain->count += count - removed;
    chain->items = array_grow(chain->items, &chain->capacity, chain->count, sizeof *links);
    memmove(chain->items + index + count, chain->items + index + removed,
            (size_t)after * sizeof *links);
    memcpy(chain->items + index, links, (size_t)count * sizeof *links);
}

// Appends a link if it is clear, and otherwise notes what is in its way.
static bool extend(const Rules *rules, const Link *link, Chain *chain, Joint *joint)
{
    Breach breach = link_breach(rules, link);
    if (breach.barrier == BARRIER_NONE) {
        ARRAY_PUSH(chain, *link);
        return true;
    }
    joint->breach = breach;
    joint->place = segment_pose(&link->segment, breach.distance).position;
    return false;
}

// A guide is the Dubins path along which poses are inserted. None of it is flown.
static bool make_guide(const Rules *rules, Pose from, Pose to, double widening, Path *guide)
{
    double climb = greatest(CLIMB_USE * rules->leg->envelope.agility.climb,
                            greatest(fabs(from.pitch), fabs(to.pitch)));
    double radius = greatest(rules->radius, leg_scale(rules->leg) / 4);
    guide->count = 0;
    return airplane_connect(from, to, (Agility){widening * radius, climb}, PROFILE_EVEN, guide);
}

// Extends a chain from its end, at `from`, to the next pose on a guide.
static bool step_to(const Rules *rules, Pose *from, Pose to, Chain *chain, Joint *joint)
{
    Link link = {.from = *from, .to = to};
    bool plain = link_estimate(rules, &link) && link_confirm(rules, &link);
    joint->work += !plain;
    *from = to;
    return (plain || link_fit(rules, link.from, to, &link)) && extend(rules, &link, chain, joint);
}

static bool follow(const Rules *rules, const Path *guide, Pose to, Chain *chain, Joint *joint)
{
    double sliver = SLIVER * rules->radius;
    double reached = 0;
    Pose from = guide->items[0].start;
    chain->count = 0;
    ARRAY_EACH (const Segment, segment, guide) {
        double pieces = 1 + floor(segment_curvature(segment) * segment->length / WIDEST_TURN);
        if (chain->count + pieces > MOST_POSES)
            return false;
        for (int i = 1; i <= (int)pieces; i++) {
            double distance = segment->offset + segment->length * i / pieces;
            if (distance - reached < sliver || path_length(guide) - distance < sliver)
                continue;
            if (!step_to(rules, &from, path_pose(guide, distance), chain, joint))
                return false;
            reached = distance;
        }
    }
    return step_to(rules, &from, to, chain, joint);
}

Joint chain_join(const Rules *rules, Pose from, Pose to, Chain *chain)
{
    Joint joint = {.work = 1};
    Path guide = {0};
    bool guided = make_guide(rules, from, to, WIDENINGS[0], &guide);
    double longest = (rules->leg->hurry ? HURRIED_ROUNDABOUT : ROUNDABOUT) * path_length(&guide);

    Link link;
    chain->count = 0;
    bool single = link_fit(rules, from, to, &link) && extend(rules, &link, chain, &joint);
    joint.clear = single && (!guided || link.length <= longest);

    // A wider guide may be followed where a tight one cannot, but is no less likely to be blocked.
    for (int i = 0; i < COUNT_OF(WIDENINGS) && !joint.clear; i++) {
        Breach before = joint.breach;
        joint.breach = (Breach){0};
        joint.clear = (i == 0 ? guided : make_guide(rules, from, to, WIDENINGS[i], &guide)) &&
                      follow(rules, &guide, to, chain, &joint);
        if (joint.breach.barrier != BARRIER_NONE)
            break;
        joint.breach = before;
    }
    if (single && (!joint.clear || chain_cost(chain) > link.cost)) {
        chain_splice(chain, 0, chain->count, &link, 1);
        joint.clear = true;
    }
    ARRAY_FREE(&guide);
    return joint;
}

// A link whose tangents are being scaled.
typedef struct Stretch {
    const Rules *rules;
    const Link *base;
    double length; // m, wanted
    Link link;
} Stretch;

static double surplus(double logarithm, void *context)
{
    Stretch *stretch = context;
    stretch->link = *stretch->base;
    stretch->link.tuning[FREEDOM_FIRST_TANGENT] += logarithm;
    stretch->link.tuning[FREEDOM_LAST_TANGENT] += logarithm;
    link_estimate(stretch->rules, &stretch->link);
    return stretch->link.length - stretch->length;
}

bool chain_set_length(const Rules *rules, Chain *chain, int index, double length)
{
    Link *link = &chain->items[index];
    double lacking = length - chain_length(chain);
    Stretch stretch = {.rules = rules, .base = link, .length = link->length + lacking};
    if (fabs(lacking) <= EXACT)
        return true;

    // Longer tangents make a longer curve. Take the least change that will do.
    double reach = copysign(FIRST_STRETCH, lacking);
    for (int i = 0; i < STRETCHES && surplus(reach, &stretch) * lacking < 0; i++)
        reach *= 2;
    double logarithm;
    if (!root_find(surplus, &stretch, least(reach, 0), greatest(reach, 0), EXACT, &logarithm) ||
        !link_confirm(rules, &stretch.link) ||
        link_breach(rules, &stretch.link).barrier != BARRIER_NONE)
        return false;
    *link = stretch.link;
    return true;
}
