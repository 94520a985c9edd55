#include "agent/planning/ph/detour.h"

#include "agent/planning/shape/corners.h"
#include "core/base/angle.h"
#include "core/base/heap.h"

#define FITS_LINES 20  // how many straight lines are tested for the work of fitting one link
#define GREED 1.3      // the weight of the distance that is left
#define ROOM 0.15      // of the leg's scale, beyond the clearance, at which poses are inserted
#define FAR 6          // scales, beyond which a chain is tried only along a clear line
#define LEAN 0.4       // rad, the most that an inserted pose turns towards the end
#define SAME_YAW 0.3   // rad, within which two poses at one place are one
#define PATIENCE 40    // work after which random poses are tried as well
#define WANDERING 4    // and then one step in so many is random
#define WANDER_REACH 8 // scales

// A pose that has been reached.
typedef struct Station {
    Pose pose;
    int parent;    // -1 for the start
    Chain chain;   // from the parent
    double length; // m from the start
} Station;

// A pose to try for from a station.
typedef struct Offer {
    int station;
    Pose pose;
    bool ends; // it is the end of the leg
} Offer;

typedef struct Search {
    const Rules *rules;
    const Leg *leg;
    Random *random;
    double room; // m
    ARRAY(Station) stations;
    ARRAY(Offer) offers;
    Heap queue; // of offers
    double work;
} Search;

static bool is_same(const Search *search, Pose a, Pose b)
{
    return vec3_distance(a.position, b.position) < search->room / 2 &&
           fabs(angle_signed(a.yaw - b.yaw)) < SAME_YAW;
}

static bool is_reached(const Search *search, Pose pose)
{
    ARRAY_EACH (const Station, station, &search->stations)
        if (is_same(search, station->pose, pose))
            return true;
    return false;
}

static void push_offer(Search *search, Offer offer)
{
    const Station *station = &search->stations.items[offer.station];
    Vec3 place = offer.pose.position;
    double rank = station->length + vec3_distance(station->pose.position, place) +
                  GREED * vec3_distance(place, search->leg->to.position);
    heap_push(&search->queue, rank, search->offers.count);
    ARRAY_PUSH(&search->offers, offer);
}

// Offers the pose at a place that carries on from a station, leaning towards the end.
static void offer_place(Search *search, int station, Vec3 place)
{
    Vec3 in = vec3_sub(place, search->stations.items[station].pose.position);
    Vec3 out = vec3_sub(search->leg->to.position, place);
    double yaw = vec2_angle(vec3_xy(in));
    yaw += clamp(angle_signed(vec2_angle(vec3_xy(out)) - yaw) / 2, -LEAN, LEAN);
    double climb = search->leg->envelope.agility.climb / 2;
    double pitch = in.z * out.z > 0 ? clamp(vec3_pitch(vec3_add(in, out)), -climb, climb) : 0;
    Pose pose = {place, yaw, pitch};

    if (vec3_length(in) < search->room / 2 ||
        clearance_of_point(&search->leg->surroundings.space, place).barrier != BARRIER_NONE)
        return;
    ARRAY_EACH (const Offer, other, &search->offers)
        if (other->station == station && !other->ends && is_same(search, other->pose, pose))
            return;
    push_offer(search, (Offer){station, pose, false});
}

// The point over a place that lies on an even slope from a station to the end.
static Vec3 on_slope(const Search *search, int station, Vec2 place)
{
    Vec3 from = search->stations.items[station].pose.position;
    Vec3 to = search->leg->to.position;
    double before = vec2_distance(vec3_xy(from), place);
    double whole = before + vec2_distance(place, vec3_xy(to));
    return vec3_at(place, from.z + (whole > 0 ? (to.z - from.z) * before / whole : 0));
}

// Offers the ways past what was met at a place.
static void offer_round(Search *search, int station, Breach breach, Vec3 place)
{
    const Space *space = &search->leg->surroundings.space;
    double reach = space->world->airspace.clearance + space->margin + search->room;
    CornerArray corners = {0};
    if (breach.barrier == BARRIER_BOUNDARY)
        corners_of_boundary(&space->world->airspace.boundary, space->margin + search->room,
                            &corners);
    if (breach.barrier == BARRIER_OBSTACLE) {
        corners_of_obstacle(breach.obstacle, reach, &corners);
        double heights[] = {breach.obstacle->top + reach, breach.obstacle->base - reach};
        for (int i = 0; i < COUNT_OF(heights); i++)
            if (isfinite(heights[i]))
                offer_place(search, station,
                            vec3_at(vec3_xy(place), clamp(heights[i], space->altitudes.low,
                                                          space->altitudes.high)));
    }
    Vec2 from = vec3_xy(search->stations.items[station].pose.position);
    ARRAY_EACH (const Corner, corner, &corners)
        if (corner_is_tangent(corner, from))
            offer_place(search, station, on_slope(search, station, corner->position));
    ARRAY_FREE(&corners);
}

// A level pose near a random station, for where no obstacle's own poses can be reached.
static Offer wander(Search *search)
{
    Random *random = search->random;
    int station = random_below(random, search->stations.count);
    Pose from = search->stations.items[station].pose;
    double distance = leg_scale(search->leg) * pow(WANDER_REACH, random_uniform(random, 0, 1));
    double turn = random_uniform(random, -PI, PI);
    Vec2 place =
        vec2_add_scaled(vec3_xy(from.position), distance, vec2_from_angle(from.yaw + turn / 2));
    return (Offer){station, {on_slope(search, station, place), from.yaw + turn, 0}, false};
}

// Points the ends of the leg along the way, where their directions are free.
static void aim(const Leg *leg, Offer offer, Pose *from, Pose *to)
{
    Agility agility = leg->envelope.agility;
    bool pivots = agility.radius == 0;
    Pose along = segment_line(from->position, to->position, from->yaw).start;
    along.pitch = fabs(along.pitch) <= agility.climb ? along.pitch : 0;
    if (offer.station == 0 && pivots)
        *from = along;
    else if (offer.station == 0 && leg->any_start_yaw && !offer.ends)
        from->yaw = along.yaw;
    if (offer.ends && pivots)
        *to = (Pose){to->position, along.yaw, along.pitch};
    else if (offer.ends && leg->any_end_yaw && offer.station > 0)
        to->yaw = airplane_arrival_yaw(*from, to->position, agility);
}

// Tries to reach an offer. A long way is not worth fitting curves to if the line is blocked.
static Joint reach_offer(Search *search, Offer offer, Chain *chain)
{
    Pose from = search->stations.items[offer.station].pose;
    aim(search->leg, offer, &from, &offer.pose);
    Segment line = segment_line(from.position, offer.pose.position, 0);
    bool direct = offer.station == 0 && offer.ends;
    Breach breach = {0};
    if (line.length > FAR * leg_scale(search->leg))
        breach = clearance_of_path(&search->leg->surroundings.space, &(Path){&line, 1, 1}, 0);
    if (breach.barrier == BARRIER_NONE || direct)
        return chain_join(search->rules, from, offer.pose, chain);
    return (Joint){.breach = breach, .place = segment_pose(&line, breach.distance).position};
}

static void add_station(Search *search, Station station)
{
    ARRAY_PUSH(&search->stations, station);
    push_offer(search, (Offer){search->stations.count - 1, search->leg->to, true});
}

// Says whether the offer is the end and has been reached, as the last station.
static bool take(Search *search, Offer offer)
{
    search->work += 1.0 / FITS_LINES;
    if (!offer.ends && is_reached(search, offer.pose))
        return false;
    Chain chain = {0};
    Joint joint = reach_offer(search, offer, &chain);
    search->work += joint.work;
    if (!joint.clear) {
        ARRAY_FREE(&chain);
        offer_round(search, offer.station, joint.breach, joint.place);
        return false;
    }
    double length = search->stations.items[offer.station].length + chain_length(&chain);
    add_station(search, (Station){offer.pose, offer.station, chain, length});
    return offer.ends;
}

bool detour_search(const Rules *rules, int work, Random *random, Chain *chain)
{
    const Leg *leg = rules->leg;
    Search search = {.rules = rules, .leg = leg, .random = random, .room = ROOM * leg_scale(leg)};
    add_station(&search, (Station){.pose = leg->from.pose, .parent = -1});
    bool found = false;
    for (int step = 0; !found && search.work < work; step++) {
        bool wanders = search.queue.count == 0 || (search.work > PATIENCE && step % WANDERING == 0);
        found = take(&search, wanders ? wander(&search)
                                      : search.offers.items[heap_pop(&search.queue).value]);
    }

    chain->count = 0;
    for (int i = search.stations.count - 1; found && i > 0; i = search.stations.items[i].parent) {
        const Chain *part = &search.stations.items[i].chain;
        chain_splice(chain, 0, 0, part->items, part->count);
    }
    ARRAY_EACH (Station, station, &search.stations)
        ARRAY_FREE(&station->chain);
    ARRAY_FREE(&search.stations);
    ARRAY_FREE(&search.offers);
    ARRAY_FREE(&search.queue);
    return found;
}
