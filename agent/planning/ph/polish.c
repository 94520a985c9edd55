#include "agent/planning/ph/polish.h"

#define CHANGES_EACH 300    // for each link
#define MOST_CHANGES 4000   // for a chain
#define FINEST 0.01         // the least size of a change, of the greatest
#define WORTHWHILE 5e-5     // of the cost of the links that change
#define WORTHWHILE_SET 5e-3 // the same towards a set length, which is made exact afterwards
#define POSE_PRICE 0.5      // of the root of the stiffness: what an inserted pose must save
#define LENGTH_WEIGHT 10    // the cost of each metre by which a set length is missed
#define REMOVING 0.04       // the share of changes that remove a pose
#define MOVING 0.55         // and that move one

typedef struct Polish {
    const Rules *rules;
    Chain *chain;
    double length; // m, wanted; NAN for any
    Random *random;
} Polish;

// Puts links in the place of others if that is an improvement. The dear tests come last.
static void propose(const Polish *polish, int index, int removed, Link *links, int count)
{
    const Rules *rules = polish->rules;
    Chain old = {&polish->chain->items[index], removed, removed};
    Chain new = {links, count, count};
    for (int i = 0; i < count; i++)
        if (!link_estimate(rules, &links[i]))
            return;

    double gain = chain_cost(&old) - chain_cost(&new) +
                  POSE_PRICE * sqrt(rules->stiffness) * (removed - count);
    if (!isnan(polish->length)) {
        double lacking = polish->length - chain_length(polish->chain);
        double added = chain_length(&new) - chain_length(&old);
        gain += added + LENGTH_WEIGHT * (fabs(lacking) - fabs(lacking - added));
    }
    if (!(gain > (isnan(polish->length) ? WORTHWHILE : WORTHWHILE_SET) * chain_cost(&old)))
        return;
    for (int i = 0; i < count; i++)
        if (!link_confirm(rules, &links[i]) ||
            link_breach(rules, &links[i]).barrier != BARRIER_NONE)
            return;
    chain_splice(polish->chain, index, removed, links, count);
}

// A random amount of about a size, or as often none, since a bound may block some of a change.
static double nudge(const Polish *polish, double size)
{
    return random_chance(polish->random, 0.6) ? random_uniform(polish->random, -size, size) : 0;
}

static void turn(const Polish *polish, Pose *pose, bool pitches, double size)
{
    double climb = polish->rules->leg->envelope.agility.climb;
    pose->yaw += nudge(polish, size / 2);
    if (pitches)
        pose->pitch = clamp(pose->pitch + nudge(polish, size * climb / 2), -climb, climb);
}

// Changes the tuning of a link, and the direction at an end of the leg that leaves it free.
static void retune(const Polish *polish, int index, double size)
{
    Link link = polish->chain->items[index];
    bool level = link_is_level(&link);
    for (int i = 0; i < (level ? FREEDOM_FIRST_ANGLE : FREEDOM_COUNT); i++)
        link.tuning[i] += nudge(polish, size);

    const Leg *leg = polish->rules->leg;
    bool pivots = leg->envelope.agility.radius == 0;
    if (index == 0 && (pivots || leg->any_start_yaw))
        turn(polish, &link.from, pivots && !level, size);
    if (index == polish->chain->count - 1 && (pivots || leg->any_end_yaw))
        turn(polish, &link.to, pivots && !level, size);
    propose(polish, index, 1, &link, 1);
}

// Moves and turns the pose after a link.
static void move_pose(const Polish *polish, int index, double size)
{
    Link links[] = {polish->chain->items[index], polish->chain->items[index + 1]};
    bool level = link_is_level(&links[0]) && link_is_level(&links[1]);
    double reach = size * least(links[0].length, links[1].length) / 3;
    Pose *pose = &links[0].to;
    Vec3 ahead = vec3_from_angles(pose->yaw, pose->pitch);
    pose->position = vec3_add_scaled(pose->position, nudge(polish, reach), ahead);
    Vec3 left = vec3_at(vec2_left(vec2_from_angle(pose->yaw)), 0);
    pose->position = vec3_add_scaled(pose->position, nudge(polish, reach), left);
    pose->position.z += level ? 0 : nudge(polish, reach / 2);
    turn(polish, pose, !level, size);
    links[1].from = *pose;
    propose(polish, index, 2, links, 2);
}

static void remove_pose(const Polish *polish, int index)
{
    const Link *links = &polish->chain->items[index];
    Link link;
    if (link_fit(polish->rules, links[0].from, links[1].to, &link))
        propose(polish, index, 2, &link, 1);
}

static void change(const Polish *polish)
{
    Random *random = polish->random;
    int count = polish->chain->count;
    double size = pow(FINEST, random_uniform(random, 0, 1));
    double choice = count > 1 ? random_uniform(random, 0, 1) : 1;
    if (choice < REMOVING && isnan(polish->length))
        remove_pose(polish, random_below(random, count - 1));
    else if (choice < REMOVING + MOVING)
        move_pose(polish, random_below(random, count - 1), size);
    else
        retune(polish, random_below(random, count), size);
}

void polish_chain(const Rules *rules, Chain *chain, Random *random)
{
    Polish polish = {rules, chain, NAN, random};
    int changes = (int)least(CHANGES_EACH * chain->count, MOST_CHANGES);
    for (int i = 0; i < changes; i++)
        change(&polish);
}

bool polish_to_length(const Rules *rules, Chain *chain, double length, int changes, Random *random)
{
    Polish polish = {rules, chain, length, random};
    for (int i = 0; i < changes; i++)
        change(&polish);
    for (int i = chain->count - 1; i >= 0; i--)
        if (chain_set_length(rules, chain, i, length))
            return true;
    return false;
}
