// What a valid scenario means: its values, its defaults, its encodings and its overrides.
#include "coordinator/scenario/scenario.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#include <uchar.h>

#define LEAST "vehicles: [{id: a, start: {position: [1, 2, 3]}, speed: 20, turn_radius: 40}]\n"

#define assert_close(a, b) ck_assert_double_eq_tol(a, b, 1e-9)

static Scenario load_bytes(const void *bytes, size_t size, const Overrides *overrides)
{
    Draft draft = {0};
    Scenario scenario;
    Error error = {0};
    const char *path = draft_write_bytes(&draft, "s.yaml", bytes, size);
    bool loaded = scenario_load(path, overrides, &scenario, &error);
    draft_remove(&draft);
    ck_assert_msg(loaded, "%s", error.message);
    return scenario;
}

static Scenario load(const char *text)
{
    return load_bytes(text, strlen(text), NULL);
}

START_TEST(absent_keys_have_their_defaults)
{
    Scenario scenario = load(LEAST "targets: [{id: 7, position: [0, 0, 0]}]\nobstacles:\n");
    ck_assert_str_eq(scenario.name, "s.yaml");
    ck_assert_str_eq(scenario.assigner, "auto");
    ck_assert(scenario.seed == 1 && scenario.time_tolerance == 1 && !scenario.arrive_together);

    const Airspace *air = &scenario.world.airspace;
    ck_assert(air->floor == -INFINITY && air->ceiling == INFINITY && air->boundary.count == 0);
    ck_assert(air->separation.horizontal == 30 && !air->separation.layered && air->clearance == 10);

    const Vehicle *vehicle = scenario.vehicles.items;
    ck_assert(isnan(vehicle->start.pose.yaw) && isnan(vehicle->start.speed));
    ck_assert(!vehicle->end.present && isnan(vehicle->end.at) && vehicle->end.then == ENDING_HOLD);
    ck_assert(vehicle->performance.slowest == 20 && vehicle->performance.fastest == 20);
    ck_assert(vehicle->performance.acceleration == 2 && vehicle->endurance == INFINITY);
    ck_assert(vehicle->performance.torsion == 0);
    assert_close(vehicle->performance.climb_angle, PI / 12);
    ck_assert_str_eq(vehicle->planner, "auto");
    ck_assert_int_eq(vehicle->cameras.count, 0);

    const Target *target = scenario.targets.items;
    ck_assert_str_eq(target->id, "7");
    ck_assert(target->radius == 10 && target->value == 1 && target->decay == 0);
    ck_assert(target->opens == 0 && target->closes == INFINITY && !target->required);

    const Truth *truth = &scenario.truth;
    ck_assert(truth->model == MODEL_AIRFRAME && truth->duration == INFINITY);
    ck_assert(truth->detection_probability == 1 && truth->clutter == 0 && truth->gust == 0);
    scenario_free(&scenario);
}
END_TEST

START_TEST(sensing_is_read_even_with_no_camera)
{
    Scenario scenario = load(
        LEAST "targets:\n"
              "  - {id: a, position: [0, 0, 0], sensing: {}}\n"
              "  - {id: b, position: [0, 0, 0], dwell: 2, leg: 19, sensing: {range: [40, 200],\n"
              "     normal: [0, 3, 4], incidence: 60, fov: 30, image_speed: 0.5}}\n");
    Sensing any = scenario.targets.items[0].sensing;
    ck_assert(any.present && any.range.low == 0 && any.range.high == INFINITY);
    ck_assert(any.normal.z == 1 && any.fov == 0 && any.image_speed == INFINITY);
    assert_close(any.incidence, PI / 2);

    const Target *target = &scenario.targets.items[1];
    ck_assert(target->dwell == 2 && target->leg == 19 && target->sensing.image_speed == 0.5);
    ck_assert(target->sensing.range.low == 40 && target->sensing.range.high == 200);
    assert_near(target->sensing.normal, ((Vec3){0, 0.6, 0.8}), 1e-12);
    assert_close(target->sensing.incidence, PI / 3);
    assert_close(target->sensing.fov, PI / 6);
    scenario_free(&scenario);
}
END_TEST

START_TEST(orders_are_read_as_indices)
{
    static const char TEXT[] =
        "mission: {objective: makespan, time_limit: 9}\n"
        "vehicles:\n"
        "  - &a {id: a, start: {position: [0, 0, 0]}, speed: 1, turn_radius: 1}\n"
        "  - {<<: *a, id: b, route: [7, x], camera: {gimbal: true}}\n"
        "  - {<<: *a, id: c, route: [x]}\n"
        "  - {<<: *a, id: d, route: []}\n"
        "targets:\n"
        "  - {id: x, position: [0, 0, 0], after: [y, 7], views: 2, view_angle: 90}\n"
        "  - {id: 7, position: [0, 0, 0]}\n"
        "  - {id: y, position: [0, 0, 0], after: [7]}\n";
    Scenario scenario = load_bytes(TEXT, strlen(TEXT), &(Overrides){.time_limit = "0.5"});
    ck_assert(scenario.objective == OBJECTIVE_MAKESPAN && scenario.time_limit == 0.5);

    const Vehicle *fleet = scenario.vehicles.items;
    ck_assert(!fleet[0].routed && fleet[3].routed && fleet[3].route.count == 0);
    ck_assert(fleet[1].routed && fleet[1].route.count == 2 && fleet[1].cameras.items[0].gimbal);
    ck_assert(fleet[1].route.items[0] == 1 && fleet[1].route.items[1] == 0);

    const Target *x = scenario.targets.items;
    ck_assert(x->after.count == 2 && x->after.items[0] == 2 && x->after.items[1] == 1);
    ck_assert(x->partners == 1 && !x->sensing.present && scenario.targets.items[1].partners == 0);
    assert_close(x->view_angle, PI / 2);
    scenario_free(&scenario);
}
END_TEST

START_TEST(vehicles_are_read_in_radians)
{
    Scenario scenario =
        load("origin: {lat: 0, lon: 0}\n"
             "vehicles:\n"
             "  - id: </script>\n"
             "    start: {position: [0, 0, 60], heading: 045, pitch: 9, speed: 1, time: 5}\n"
             "    end: {position: {lat: 0, lon: 0.01, alt: 70}, at: 90, by: 1e2, then: exit}\n"
             "    speed: {min: 0, max: 12}\n"
             "    turn_radius: 0\n"
             "    acceleration: .inf\n"
             "    torsion: 0.25\n"
             "    cameras: [{}, {tilt: 30, pan: -90, resolution: [640, 480], gimbal: False}]\n");
    const Vehicle *vehicle = scenario.vehicles.items;
    ck_assert_str_eq(vehicle->id, "</script>");
    assert_close(vehicle->start.pose.yaw, PI / 4);
    assert_close(vehicle->start.pose.pitch, PI / 20);
    ck_assert(vehicle->start.speed == 1 && vehicle->start.time == 5);
    assert_near(vehicle->end.pose.position, ((Vec3){1113.195, 0, 70}), 1e-3);
    ck_assert(vehicle->end.at == 90 && vehicle->end.by == 100 && vehicle->end.then == ENDING_EXIT);
    ck_assert(vehicle->performance.cruise == 6 && vehicle->performance.acceleration == INFINITY);
    assert_close(vehicle->performance.climb_angle, PI / 2);
    ck_assert(vehicle->performance.torsion == 0.25);

    const Camera *cameras = vehicle->cameras.items;
    ck_assert_int_eq(vehicle->cameras.count, 2);
    assert_close(degrees(cameras[0].fov), 70);
    ck_assert(cameras[0].width == 1280 && cameras[0].height == 720 && cameras[0].rate == 10);
    ck_assert(cameras[0].range == 500 && cameras[0].pixel_noise == 1 && cameras[1].height == 480);
    assert_close(cameras[1].tilt, PI / 6);
    assert_close(cameras[1].pan, -PI / 2);
    scenario_free(&scenario);
}
END_TEST

START_TEST(the_world_and_the_targets_are_read)
{
    Scenario scenario = load(
        LEAST "airspace: {separation: {horizontal: 50, vertical: 15}, floor: 5, ceiling: 5}\n"
              "obstacles:\n"
              "  - {polygon: [[0, 0], [9, 0], [9, 0], [0, 9], [0, 0]], base: 1, top: 6}\n"
              "  - {id: ball, sphere: {center: [5, 6, 7], radius: 2}, active: [60, .inf]}\n"
              "traffic: [{id: heli, radius: 80, path: [[0, 0, 0, 9], [10, 100, 0, 9]]}]\n"
              "targets:\n"
              "  - {id: a, position: [0, 0, 0], at: 45, required: yes, dwell: 0.0, after: []}\n"
              "  - {id: b, position: [0, 0, 0], window: [40, 90], views: 1}\n"
              "simulation: {hidden: [{cylinder: {center: [3, 4], radius: 15}}]}\n");
    const World *world = &scenario.world;
    ck_assert(world->airspace.separation.layered && world->airspace.separation.vertical == 15);

    const Obstacle *prism = &world->obstacles.items[0], *ball = &world->obstacles.items[1];
    ck_assert_str_eq(prism->id, "obstacles.0");
    ck_assert(prism->footprint.count == 3 && prism->base == 1 && prism->top == 6);
    ck_assert(obstacle_is_permanent(prism) && ball->since == 60 && ball->until == INFINITY);
    ck_assert_ptr_eq(world_nearest(world, (Vec3){1, 1, 8}, NAN, 5).obstacle, prism);
    assert_close(obstacle_distance(scenario.truth.hidden.items, (Vec3){3, 24, 900}), 5);
    assert_near(trajectory_motion(&world->traffic.items->trajectory, 4).pose.position,
                ((Vec3){40, 0, 9}), 1e-9);

    const Target *targets = scenario.targets.items;
    ck_assert(targets[0].opens == 45 && targets[0].closes == 45 && targets[0].required);
    ck_assert(targets[1].opens == 40 && targets[1].closes == 90);
    scenario_free(&scenario);
}
END_TEST

#define SAVED(prefix)                                                                              \
    prefix##"\uFEFF{\"name\": \"Z\u00FCrich \U0001F681\",\r\n\t\"vehicles\":[{\"id\":\"a\",\r\n"   \
            "\"start\":{\"position\":[1,2,3]},\"speed\":20,\"turn_radius\":40}]}\r\n"

START_TEST(every_unicode_encoding_reads_alike)
{
    static const char NARROW[] = SAVED(u8);
    static const char16_t WIDE[] = SAVED(u);
    static const char32_t WIDEST[] = SAVED(U);
    char16_t swapped[COUNT_OF(WIDE)];
    for (int i = 0; i < COUNT_OF(WIDE); i++)
        swapped[i] = __builtin_bswap16(WIDE[i]);

    // Each with its byte-order mark, and without.
    const struct {
        const void *text;
        size_t size, mark;
    } files[] = {{NARROW, sizeof NARROW - 1, 3},
                 {WIDE, sizeof WIDE - 2, 2},
                 {swapped, sizeof swapped - 2, 2},
                 {WIDEST, sizeof WIDEST - 4, 4}};
    for (int i = 0; i < 2 * COUNT_OF(files); i++) {
        size_t skip = i % 2 ? files[i / 2].mark : 0;
        Scenario scenario =
            load_bytes((const char *)files[i / 2].text + skip, files[i / 2].size - skip, NULL);
        ck_assert_str_eq(scenario.name, "Z\u00FCrich \U0001F681");
        assert_near(scenario.vehicles.items->start.pose.position, ((Vec3){1, 2, 3}), 0);
        scenario_free(&scenario);
    }
}
END_TEST

START_TEST(overrides_change_one_copy_of_what_is_merged)
{
    const char *text =
        "vehicles:\n"
        "  - &plane {id: a, start: {position: [0, 0, 9]}, speed: 20, turn_radius: 40,"
        " planner: nonsense}\n"
        "  - {turn_radius: 50, <<: *plane, id: b}\n"
        "  - {<<: [{speed: 7}, *plane], id: 0}\n---\n";
    const char *settings[] = {"vehicles.b.start.position.2=70", "vehicles.#0.camera.fov=90",
                              "vehicles.@0.endurance=600",      "simulation.noise={drift: 3}",
                              "simulation.noise.position=0.5",  "seed=4"};
    Overrides overrides = {.settings = {settings, COUNT_OF(settings), 0},
                           .seed = "9007199254740993",
                           .planner = "auto",
                           .assigner = "greedy"};
    Scenario scenario = load_bytes(text, strlen(text), &overrides);

    const Vehicle *fleet = scenario.vehicles.items;
    ck_assert(fleet[0].start.pose.position.z == 9 && fleet[1].start.pose.position.z == 70);
    ck_assert(fleet[1].performance.turn_radius == 50 && fleet[2].performance.turn_radius == 40);
    ck_assert(fleet[1].performance.cruise == 20 && fleet[2].performance.cruise == 7);
    ck_assert(fleet[0].cameras.count == 1 && fleet[1].cameras.count == 0);
    ck_assert(fleet[0].endurance == INFINITY && fleet[2].endurance == 600);
    ck_assert(scenario.truth.drift == 3 && scenario.truth.position_sigma == 0.5);
    ck_assert_uint_eq(scenario.seed, 9007199254740993U);
    ck_assert_str_eq(scenario.assigner, "greedy");
    scenario_free(&scenario);
}
END_TEST

START_TEST(the_fleet_is_told_the_size_of_each_error)
{
    Scenario scenario = load(LEAST "forecast: {velocity: [3, 0, 0]}\n"
                                   "simulation: {wind: {velocity: [0, 4, 0], gust: 1},"
                                   " noise: {position: 2, attitude: 1.8, drift: 7}}");
    Conditions planned = scenario_conditions(&scenario, false);
    ck_assert(planned.exact && planned.forecast.x == 3 && planned.wind_error == 0);
    ck_assert(planned.gust == 0 && planned.position_sigma == 0);

    Conditions flown = scenario_conditions(&scenario, true);
    ck_assert(!flown.exact && flown.forecast.x == 3 && flown.wind_error == 5 && flown.gust == 1);
    ck_assert(flown.position_sigma == 2 && flown.drift == 7);
    assert_close(flown.attitude_sigma, PI / 100);

    scenario.truth.model = MODEL_KINEMATIC;
    Conditions exact = scenario_conditions(&scenario, true);
    ck_assert(exact.exact && exact.forecast.y == 4 && exact.wind_error == 0);
    scenario_free(&scenario);
}
END_TEST

START_TEST(with_no_simulation_the_forecast_comes_true)
{
    Scenario scenario = load(LEAST "forecast: {velocity: [3, 0, 0], gust: 0.5}");
    ck_assert(scenario.truth.wind.x == 3 && scenario.truth.gust == 0.5);
    scenario_free(&scenario);
}
END_TEST

SUITE("scenario values", absent_keys_have_their_defaults, sensing_is_read_even_with_no_camera,
      orders_are_read_as_indices, vehicles_are_read_in_radians, the_world_and_the_targets_are_read,
      every_unicode_encoding_reads_alike, overrides_change_one_copy_of_what_is_merged,
      the_fleet_is_told_the_size_of_each_error, with_no_simulation_the_forecast_comes_true)
