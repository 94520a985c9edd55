#include "agent/planning/watch/appraisal.h"

// The weights of the costs at one moment.
#define OWN_BLINDNESS 1.0  // this vehicle does not see the subject
#define TEAM_BLINDNESS 3.0 // nor does any other
#define OFF_CENTRE 0.03    // for each half picture from the axis, which shows the way back
#define OFF_STATION 0.6    // for each station's range from its circle
#define PARALLEL 0.5       // its line of sight is along a mate's
#define OUT_OF_TOUCH 20.0  // a mate is at the limit of the radio
#define CLOSE 2.0          // a neighbour is at the limit of the separation
#define CONFLICT 200.0     // or within it

#define COMFORT 15.0    // m beyond the separation, within which a neighbour is close
#define LEEWAY 1.5      // m for the difference between a search's timing and its plan's
#define IN_TOUCH 0.8    // of the radio's range, within which it costs nothing
#define PASS_REACH 0.45 // of the camera's range: how far out a vehicle that makes passes may go
#define MAST 3.0        // m above the subject, to which a line of sight must be clear

static double time_of(const Appraisal *appraisal, int moment)
{
    return appraisal->leg->from.time + moment * appraisal->interval;
}

// Adds something that moves, unless the vehicle could never come near it.
static void add_neighbour(Appraisal *appraisal, const Trajectory *trajectory, Separation rule,
                          double margin)
{
    const Leg *leg = appraisal->leg;
    Neighbour neighbour = {rule, .margin = margin + leg->envelope.margin + LEEWAY};
    double fastest = leg->envelope.fastest + vec3_length(leg->envelope.wind);
    bool near = false;
    for (int moment = 0; moment < MOMENTS; moment++) {
        double time = time_of(appraisal, moment);
        Vec3 position = trajectory_motion(trajectory, time).pose.position;
        neighbour.positions[moment] = position;
        neighbour.present[moment] = time >= trajectory_start_time(trajectory) &&
                                    time - appraisal->interval <= trajectory_exit_time(trajectory);
        near |= neighbour.present[moment] &&
                separation_slack(rule, vec3_sub(position, leg->from.pose.position)) <
                    neighbour.margin + COMFORT + fastest * (moment + 1) * appraisal->interval;
    }
    if (near && separation_applies(rule))
        ARRAY_PUSH(&appraisal->neighbours, neighbour);
}

static void add_mate(Appraisal *appraisal, const Post *post)
{
    const Reservation *latest = NULL;
    ARRAY_EACH (const Reservation, other, appraisal->leg->surroundings.reservations)
        if (other->vehicle == post->vehicle && (!latest || other->serial > latest->serial))
            latest = other;
    if (!latest)
        return;

    // Only a multirotor's plan ends at rest.
    Optics optics = optics_make(&post->cameras, ARRAY_LAST(&latest->trajectory.knots).speed == 0);
    Mate mate;
    for (int moment = 0; moment < MOMENTS; moment++) {
        Motion motion = trajectory_motion(&latest->trajectory, time_of(appraisal, moment));
        Stance stance =
            stance_of(motion.velocity, motion.acceleration, appraisal->leg->envelope.wind);
        Vec3 sight = vec3_sub(appraisal->points[moment], motion.pose.position);
        mate.positions[moment] = motion.pose.position;
        mate.sights[moment] = vec3_unit(sight);
        mate.risks[moment] = appraisal_shadow(appraisal, moment, motion.pose.position) > 0
                                 ? 1
                                 : framing_risk(framing_offset(&optics, stance, sight));
    }
    ARRAY_PUSH(&appraisal->mates, mate);
}

Appraisal appraisal_create(const Leg *leg, const WatchOrder *order, const Focus *focus,
                           double interval)
{
    const Surroundings *surroundings = &leg->surroundings;
    const World *world = surroundings->space.world;
    Appraisal appraisal = {
        .leg = leg,
        .station = focus->station,
        .optics = optics_make(&order->team.items[focus->slot].cameras, leg->envelope.hovers),
        .comm_range = order->task.comm_range,
        .interval = interval};
    for (int moment = 0; moment < MOMENTS; moment++)
        appraisal.points[moment] = focus_point(focus, time_of(&appraisal, moment));

    ARRAY_EACH (const Reservation, other, surroundings->reservations)
        if (other->vehicle != surroundings->vehicle)
            add_neighbour(&appraisal, &other->trajectory, world->airspace.separation,
                          other->margin);
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        add_neighbour(&appraisal, &traffic->trajectory, (Separation){.horizontal = traffic->radius},
                      0);
    ARRAY_EACH (const Post, post, &order->team)
        if (post->vehicle != surroundings->vehicle)
            add_mate(&appraisal, post);
    return appraisal;
}

static double crowding(const Neighbour *neighbour, int moment, Vec3 from, Vec3 to)
{
    if (!neighbour->present[moment])
        return 0;
    Vec3 before = vec3_sub(neighbour->positions[moment - 1], from);
    Vec3 change = vec3_sub(vec3_sub(neighbour->positions[moment], to), before);
    double closing = -vec3_dot(before, change);
    double share = closing > 0 ? least(closing / vec3_dot(change, change), 1) : 0;
    double slack = separation_slack(neighbour->rule, vec3_add_scaled(before, share, change)) -
                   neighbour->margin;
    if (slack >= COMFORT)
        return 0;
    return CLOSE * square(1 - slack / COMFORT) + CONFLICT * clamp(-slack / LEEWAY, 0, 1);
}

// The cost of being so far from the focus, horizontally.
static double straying(const Appraisal *appraisal, int moment, double distance)
{
    const Station *station = &appraisal->station;
    double range = hypot(station->radius, station->altitude - appraisal->points[moment].z);
    double off = station->steady
                     ? distance - station->radius
                     : greatest(distance - PASS_REACH * appraisal->optics.items[0].range, 0);

    // It grows with the square nearby, and in proportion far off.
    double share = 2 * off / greatest(range, COMFORT);
    return OFF_STATION * (sqrt(1 + square(share)) - 1);
}

double appraisal_cost(const Appraisal *appraisal, int moment, Vec3 from, Vec3 to, Stance stance)
{
    Vec3 point = appraisal->points[moment], sight = vec3_sub(point, to);
    double offset = framing_offset(&appraisal->optics, stance, sight);
    double risk = framing_risk(offset), shared_risk = risk;
    double cost = OWN_BLINDNESS * risk + straying(appraisal, moment, vec2_length(vec3_xy(sight)));
    if (appraisal->station.steady)
        cost += OFF_CENTRE * offset;

    // A mate that is still on its way is not waited for.
    Vec3 direction = vec3_unit(sight);
    ARRAY_EACH (const Mate, mate, &appraisal->mates) {
        shared_risk *= mate->risks[moment];
        cost += PARALLEL * (1 - mate->risks[moment]) / appraisal->mates.count *
                greatest(square(vec3_dot(direction, mate->sights[moment])), risk);
        double stretch = vec3_distance(to, mate->positions[moment]) / appraisal->comm_range;
        if (stretch > IN_TOUCH &&
            vec2_distance(vec3_xy(mate->positions[moment]), vec3_xy(point)) <
                greatest(IN_TOUCH * appraisal->comm_range, 2 * appraisal->station.radius))
            cost += OUT_OF_TOUCH * (stretch - IN_TOUCH) / (1 - IN_TOUCH);
    }
    ARRAY_EACH (const Neighbour, neighbour, &appraisal->neighbours)
        cost += crowding(neighbour, moment, from, to);
    return cost + TEAM_BLINDNESS * shared_risk;
}

double appraisal_shadow(const Appraisal *appraisal, int moment, Vec3 position)
{
    const World *world = appraisal->leg->surroundings.space.world;
    Vec3 top = vec3_add(appraisal->points[moment], (Vec3){0, 0, MAST});
    bool hidden = world->obstacles.count > 0 && world_obstacle_within(world, position, top, 1);
    return hidden ? OWN_BLINDNESS + TEAM_BLINDNESS / (1 + appraisal->mates.count) : 0;
}

void appraisal_free(Appraisal *appraisal)
{
    ARRAY_FREE(&appraisal->neighbours);
    ARRAY_FREE(&appraisal->mates);
}
