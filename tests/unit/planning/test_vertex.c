// The searches over obstacle vertices, and their elongation.
#include "agent/planning/planner.h"
#include "agent/planning/timing/way.h"
#include "agent/planning/vertex/search.h"
#include "outing.h"

#include <string.h>

#define RADIUS 40.0 // m, the field's aeroplane's

static const Pose WEST = {{-400, 0, 80}, 0, 0};
static const Pose EAST = {{400, 0, 80}, 0, 0};
static char *const PLANNERS[] = {"vertex_greedy", "vertex_exact"};

// An aeroplane of one speed, in a plane.
static Outing level_outing(int seed)
{
    Outing outing = outing_make(field_aeroplane(WEST, EAST), 80, 80, seed);
    outing.vehicle.performance.slowest = outing.vehicle.performance.fastest = 20;
    outing.vehicle.planner = PLANNERS[seed % 2];
    return outing;
}

static Leg leg_of(Outing *outing)
{
    RouteRequest request = outing_request(outing);
    return (Leg){.surroundings = request.surroundings,
                 .envelope = request.envelope,
                 .from = request.from,
                 .window = {0, INFINITY},
                 .airspeed = request.envelope.cruise,
                 .random = outing->random};
}

static void add_wall(Outing *outing, Vec2 low, Vec2 high)
{
    field_add_box(&outing->world, low, high, -INFINITY, INFINITY);
}

// A random place with room round it. The world must be indexed.
static Vec3 open_place(Outing *outing)
{
    Vec3 place = {.z = 80};
    do {
        place.x = random_uniform(outing->random, -300, 300);
        place.y = random_uniform(outing->random, -300, 300);
    } while (world_nearest(&outing->world, place, NAN, 50).obstacle);
    return place;
}

// The shortest way through the stops with at most `passes` vertices, by trying every one.
static double enumerate(const Leg *leg, const CornerArray *corners, Pose from, const Pose *stops,
                        int count, int passes)
{
    double best = count == 0 ? 0 : INFINITY;
    Path path = {0};
    for (int i = -1; count > 0 && i < (passes > 0 ? corners->count : 0); i++) {
        bool stop = i < 0;
        Vec2 place = stop ? vec3_xy(stops->position) : corners->items[i].position;
        Dubins relaxed = dubins_to_point(from, place, RADIUS);
        path.count = 0;
        way_append_dubins(from, &relaxed, &path);
        if (clearance_of_path(&leg->surroundings.space, &path, 0).barrier == BARRIER_NONE)
            best =
                least(best, relaxed.length + enumerate(leg, corners, path_end(&path), stops + stop,
                                                       count - stop, passes - !stop));
    }
    ARRAY_FREE(&path);
    return best;
}

START_TEST(the_exact_search_is_as_short_as_any_enumerated_route)
{
    int gains = 0;
    for (int seed = 0; seed < 40; seed++) {
        Outing outing = level_outing(seed);
        field_scatter(&outing.world, outing.random, 4, 200, WEST.position, EAST.position, 100);
        Leg leg = leg_of(&outing);
        Pose stops[3];
        for (int i = 0; i < COUNT_OF(stops); i++)
            stops[i] = (Pose){open_place(&outing), NAN, 0};
        CornerArray corners = {0};
        chart_corners(&leg, (Interval){80, 80}, &corners);
        double shortest = enumerate(&leg, &corners, WEST, stops, COUNT_OF(stops), 3);

        Branches branches = branches_make(&leg, stops, COUNT_OF(stops));
        int greedy = search_greedy(&branches).node;
        Finding exact = search_exact(&branches);
        Path path = {0};
        branches_trace(&branches, exact.node, COUNT_OF(stops), &path, NULL);
        ck_assert(!exact.stopped);
        assert_near(path_end(&path).position, stops[2].position, 1e-6);
        ck_assert_double_le(path_length(&path), shortest + 0.01);
        gains += path_length(&path) < branches.nodes.items[greedy].cost - 1;

        ARRAY_FREE(&path);
        ARRAY_FREE(&corners);
        branches_free(&branches);
        outing_free(&outing);
    }
    ck_assert_int_ge(gains, 5);
}
END_TEST

START_TEST(the_exact_route_is_never_longer)
{
    // Two worlds in three have targets that open late. In the last two, the way that is shortest if
    // waiting is free has no room to wait for just long enough.
    const int cramped[] = {269, 602};
    for (int world = 0; world < 30 + COUNT_OF(cramped); world++) {
        int seed = world < 30 ? world : cramped[world - 30];
        Outing outing = level_outing(seed);
        field_scatter(&outing.world, outing.random, 8, 300, WEST.position, EAST.position, 120);
        world_index(&outing.world);
        for (int i = 1; i <= 3; i++) {
            bool waits = seed % 3 > 0 && random_chance(outing.random, 0.5);
            double opens = waits ? i * random_uniform(outing.random, 20, 50) : 0;
            outing_add_target(&outing, vec3_xy(open_place(&outing)), opens, opens + 500)->required =
                true;
        }
        double lengths[2];
        for (int i = 0; i < COUNT_OF(PLANNERS); i++) {
            outing.vehicle.planner = PLANNERS[i];
            outing_assert_planned(&outing);
            lengths[i] = path_length(&outing.plan.trajectory.path);
        }
        ck_assert_double_le(lengths[1], lengths[0] + 0.01);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_multirotor_takes_the_taut_line_out_of_a_trap)
{
    // The trap opens away from the goal, which draws a search by straight distance round in
    // circles.
    for (int seed = 0; seed < 2; seed++) {
        Outing outing = level_outing(seed);
        outing.vehicle = field_multirotor((Vec3){0, 0, 80}, EAST.position);
        outing.vehicle.planner = PLANNERS[seed];
        outing.world.airspace.clearance = 0;
        add_wall(&outing, (Vec2){90, -100}, (Vec2){100, 100});
        add_wall(&outing, (Vec2){-100, 90}, (Vec2){100, 100});
        add_wall(&outing, (Vec2){-100, -100}, (Vec2){100, -90});
        outing_assert_planned(&outing);
        double taut = hypot(100, 90) + 10 + 200 + hypot(300, 100);
        ck_assert_double_eq_tol(path_length(&outing.plan.trajectory.path), taut + 0.25, 0.25);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(time_is_spent_in_circles_at_a_vertex)
{
    for (int seed = 0; seed < 2; seed++) {
        Outing outing = level_outing(seed);
        add_wall(&outing, (Vec2){-20, -300}, (Vec2){20, 100});
        outing.vehicle.end.at = 100;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, 100, 1e-3);

        // The 1170 m to spare hold four circles.
        int loiters = 0;
        ARRAY_EACH (const Segment, segment, &outing.plan.trajectory.path) {
            if (fabs(segment->turn) * segment->length < TAU)
                continue;
            loiters++;
            ck_assert_double_eq_tol(fabs(segment->turn) * segment->length, 4 * TAU, 1e-9);
            assert_near(segment->start.position, ((Vec3){-30, 110, 80}), 0.2);
        }
        ck_assert_int_eq(loiters, 1);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_vehicle_with_no_room_to_circle_goes_where_there_is)
{
    // A corridor that is narrower than a circle, with a side passage to a hall.
    Vec2 outline[] = {{-450, -30}, {450, -30},  {450, 30},   {30, 30},   {30, 200}, {300, 200},
                      {300, 600},  {-300, 600}, {-300, 200}, {-30, 200}, {-30, 30}, {-450, 30}};
    for (int seed = 0; seed < 2; seed++) {
        Outing outing = level_outing(seed);
        for (int i = 0; i < COUNT_OF(outline); i++)
            ARRAY_PUSH(&outing.world.airspace.boundary, outline[i]);
        outing.vehicle.end.at = 200;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.arrival, 200, 1e-3);
        ck_assert_double_ge(trajectory_extent(&outing.plan.trajectory).high.y, 200);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(height_is_changed_on_the_way_in_traffic_and_wind)
{
    for (int seed = 0; seed < 24; seed++) {
        Pose end = {{400, 0, seed % 4 < 2 ? 140 : 45}, 0, 0};
        Vehicle vehicle = seed % 3 == 2 ? field_multirotor(WEST.position, end.position)
                                        : field_aeroplane(WEST, end);
        if (seed % 3 == 1)
            vehicle.start.pose.yaw = vehicle.end.pose.yaw = NAN;
        vehicle.planner = PLANNERS[seed % 2];
        Outing outing = outing_make(vehicle, 40, 150, seed);
        outing.wind = seed < 12 ? (Vec3){0} : (Vec3){3, -2, 0};
        field_scatter(&outing.world, outing.random, 12, 300, WEST.position, end.position, 150);
        field_add_traffic(&outing.world, 60, (Vec3){-200, 600, 80}, (Vec3){-200, -600, 80},
                          (Interval){0, 50});
        outing_add_target(&outing, (Vec2){0, 500}, 120, 120)->required = true;
        outing.vehicle.end.at = 260;
        outing_assert_planned(&outing);
        ck_assert_double_eq_tol(outing.plan.visits.items[0].time, 120, 1e-3);
        ck_assert_double_eq_tol(outing.plan.arrival, 260, 1e-3);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_search_that_runs_out_of_work_says_so_and_keeps_its_best)
{
    Outing outing = level_outing(1);
    field_scatter(&outing.world, outing.random, 100, 500, WEST.position, EAST.position, 100);
    Leg leg = leg_of(&outing);
    Landmark stops[30];
    for (int i = 0; i < COUNT_OF(stops); i++)
        stops[i] = (Landmark){{open_place(&outing), NAN, 0}, {0, INFINITY}};
    leg.to = stops[0].pose;
    leg.any_end_yaw = true;
    leg.onward = stops + 1;
    leg.onward_count = COUNT_OF(stops) - 1;
    ck_assert(planner_find("vertex_exact")->plan(&leg, &outing.plan.trajectory, &outing.setback));
    ck_assert_ptr_nonnull(strstr(outing.setback.note, "ran out of work"));
    assert_near(path_end(&outing.plan.trajectory.path).position, leg.to.position, 1e-6);
    outing_free(&outing);
}
END_TEST

START_TEST(what_cannot_be_done_is_refused)
{
    for (int seed = 0; seed < 2; seed++) {
        Outing outing = level_outing(seed);
        outing.vehicle.end.at = 30;
        ck_assert(!outing_plan(&outing));
        ck_assert_double_eq_tol(outing.setback.earliest, 800 / 20.0, 0.011);

        outing.vehicle.end.at = NAN;
        add_wall(&outing, (Vec2){300, -100}, (Vec2){310, 100});
        add_wall(&outing, (Vec2){500, -100}, (Vec2){510, 100});
        add_wall(&outing, (Vec2){300, 90}, (Vec2){510, 100});
        add_wall(&outing, (Vec2){300, -100}, (Vec2){510, -90});
        ck_assert(!outing_plan(&outing));
        ck_assert_ptr_nonnull(strstr(outing.setback.error.message, "obstacles' vertices"));
        outing_free(&outing);
    }
}
END_TEST

SUITE("vertex", the_exact_search_is_as_short_as_any_enumerated_route,
      the_exact_route_is_never_longer, a_multirotor_takes_the_taut_line_out_of_a_trap,
      time_is_spent_in_circles_at_a_vertex, a_vehicle_with_no_room_to_circle_goes_where_there_is,
      height_is_changed_on_the_way_in_traffic_and_wind,
      a_search_that_runs_out_of_work_says_so_and_keeps_its_best, what_cannot_be_done_is_refused)
