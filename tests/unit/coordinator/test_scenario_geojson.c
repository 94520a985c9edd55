// Obstacles from GeoJSON files: nothing that a file draws is lost.
#include "coordinator/scenario/footprint.h"
#include "coordinator/scenario/scenario.h"
#include "core/base/random.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

// At the origin of these tests, 0.001 degrees is 111 m.
#define SQUARE "[[0, 0], [0.001, 0], [0.001, 0.001], [0, 0.001], [0, 0]]"
#define COURTYARD "[[0.0002, 0.0002], [0.0008, 0.0002], [0.0005, 0.0008], [0.0002, 0.0002]]"
#define ANNEX "[[0.002, 0, 7], [0.003, 0, 7], [0.003, 0.001, 7]]"

#define GEOMETRY(type, coordinates) "{'type': '" type "', 'coordinates': " coordinates "}"
#define BLOCK GEOMETRY("Polygon", "[" SQUARE "]")
#define FEATURE(properties, geometry)                                                              \
    "{'type': 'Feature', 'properties': " properties ", 'geometry': " geometry "}"
#define COLLECTION(features) "{'type': 'FeatureCollection', 'features': [" features "]}"

// Loads a file, written with ' for ", through an entry that has these further keys.
static bool load(const char *geojson, const char *keys, Scenario *scenario, Error *error)
{
    char *json = text_copy(geojson);
    for (char *quote = strchr(json, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    char *yaml =
        text_format("origin: {lat: 0, lon: 0}\n"
                    "vehicles: [{id: a, start: {position: [0, 0, 0]}, speed: 1, turn_radius: 1}]\n"
                    "obstacles: [{file: town.geojson, %s}]\n",
                    keys);
    Draft draft = {0};
    draft_write(&draft, "town.geojson", json);
    bool loaded = scenario_load(draft_write(&draft, "s.yaml", yaml), NULL, scenario, error);
    draft_remove(&draft);
    free(yaml);
    free(json);
    return loaded;
}

static Scenario load_valid(const char *geojson, const char *keys)
{
    Scenario scenario;
    Error error = {0};
    ck_assert_msg(load(geojson, keys, &scenario, &error), "%s", error.message);
    return scenario;
}

START_TEST(heights_come_from_the_property_or_the_entry)
{
    static const struct {
        const char *geojson, *keys;
        double top;
    } CASES[] = {
        {FEATURE("{'height': 12}", BLOCK), "default_height: 15", 12},
        {FEATURE("{'height': ' 12.5'}", BLOCK), "", 12.5},
        {FEATURE("{'height': 3, 'roof': 40}", BLOCK), "height: roof", 40},
        {FEATURE("{'height': null}", BLOCK), "default_height: 15", 15},
        {FEATURE("{'height': 12}", BLOCK), "top: 99", 99},
        {FEATURE("null", BLOCK), "", INFINITY},
        {"\uFEFF" BLOCK, "default_height: 15", 15},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Scenario scenario = load_valid(CASES[i].geojson, CASES[i].keys);
        ck_assert_int_eq(scenario.world.obstacles.count, 1);
        ck_assert(scenario.world.obstacles.items->top == CASES[i].top);
        ck_assert_str_eq(scenario.world.obstacles.items->id, "town.geojson#0");
        scenario_free(&scenario);
    }
}
END_TEST

START_TEST(the_entry_applies_to_every_part)
{
    Scenario scenario =
        load_valid(COLLECTION(FEATURE("{}", "null") "," FEATURE(
                       "{}", GEOMETRY("MultiPolygon", "[[" SQUARE "], [" ANNEX "]]"))),
                   "id: zone, base: 20, active: [5, 9]");
    ck_assert_int_eq(scenario.world.obstacles.count, 2);
    ARRAY_EACH (const Obstacle, part, &scenario.world.obstacles) {
        ck_assert_str_eq(part->id, "zone#1");
        ck_assert(part->base == 20 && part->since == 5 && part->until == 9);
    }
    scenario_free(&scenario);
}
END_TEST

START_TEST(whatever_is_drawn_is_solid)
{
    static const struct {
        const char *geojson;
        Vec3 inside;
    } CASES[] = {
        {GEOMETRY("Polygon", "[" SQUARE "," COURTYARD "]"), {55, 55, 0}},
        {GEOMETRY("Polygon", "[" COURTYARD "," SQUARE "]"), {5, 5, 0}},
        {GEOMETRY("Polygon", "[" SQUARE "," ANNEX "]"), {320, 20, 0}},
        {GEOMETRY("Polygon", "[[[0, 0], [0.001, 0], [0, 0]]]"), {55, 0, 0}},
        {GEOMETRY("LineString", "[[0, 0], [0, 0.001]]"), {0, 55, 0}},
        {GEOMETRY("LineString", "[[0, 0], [0, 0]]"), {0, 0, 0}},
        {GEOMETRY("MultiPoint", "[[0.001, 0], [0, 0]]"), {0, 0, 0}},
        {"{'type': 'GeometryCollection', 'geometries': [" BLOCK "]}", {55, 55, 0}},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Scenario scenario = load_valid(CASES[i].geojson, "");
        ck_assert_double_lt(world_nearest(&scenario.world, CASES[i].inside, 0, 1).distance, 0);
        ck_assert_ptr_null(world_nearest(&scenario.world, (Vec3){-2, -2, 0}, 0, 1).obstacle);
        scenario_free(&scenario);
    }
}
END_TEST

START_TEST(doubtful_files_are_refused)
{
    static const struct {
        const char *geojson, *keys, *message;
    } CASES[] = {
        {COLLECTION(FEATURE("{}", BLOCK) "," FEATURE("{'height': 'tall'}", BLOCK)), "",
         "town.geojson: feature 1: expected 'height' to be a number"},
        {FEATURE("{'height': -9999}", BLOCK), "", "found -9999"},
        {FEATURE("{'HEIGHT': 90}", BLOCK), "default_height: 5", "has the property 'HEIGHT'"},
        {FEATURE("{'height': 90}", BLOCK), "height: hieght", "no feature has the property"},
        {FEATURE("{'height': 9}", BLOCK), "base: 10", "below the base"},
        {FEATURE("{'radius': 500}", GEOMETRY("Point", "[0, 0]")), "", "not supported yet"},
        {"{'type': 'Point', 'coordinates': [0, 0], 'extent': {}}", "", "not supported yet"},
        {"{'features': []}", "", "not supported yet"},
        {"{'type': 'FeatureCollection', 'features': [], "
         "'crs': {'properties': {'name': 'EPSG:24326'}}}",
         "", "not WGS84"},
        {GEOMETRY("Point", "[465000, 5248000]"), "", "out of range"},
        {GEOMETRY("Point", "[180, 0]"), "", "km from the origin"},
        {GEOMETRY("Polygon", SQUARE), "", "[longitude, latitude]"},
        {GEOMETRY("Polygon", "[[]]"), "", "list of positions"},
        {GEOMETRY("Circle", "[0, 0]"), "", "the type 'Circle'"},
        {COLLECTION(BLOCK), "", "feature 0: expected a Feature"},
        {"{\n'type'", "", "town.geojson:2: not valid JSON"},
        {BLOCK, "top: 5, default_height: 9", "not both"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Scenario scenario;
        Error error = {0};
        ck_assert_msg(!load(CASES[i].geojson, CASES[i].keys, &scenario, &error), "case %d", i);
        assert_says(error.message, "s.yaml:3: obstacles.0.");
        assert_says(error.message, CASES[i].message);
    }
}
END_TEST

// Whether a ring goes round a point, however many times.
static bool winds_round(const Polygon *ring, Vec2 point)
{
    double angle = 0;
    for (int i = 0; i < ring->count; i++) {
        Vec2 a = vec2_sub(ring->items[i], point);
        Vec2 b = vec2_sub(ring->items[(i + 1) % ring->count], point);
        angle += atan2(vec2_cross(a, b), vec2_dot(a, b));
    }
    return fabs(angle) > 1;
}

static void assert_covered(const PolygonArray *footprints, Vec2 point)
{
    double distance = INFINITY;
    ARRAY_EACH (const Polygon, footprint, footprints)
        distance = least(distance, polygon_distance(footprint, point));
    ck_assert_double_le(distance, 1e-9);
}

START_TEST(repair_loses_no_area_and_no_edge)
{
    Random *random = random_create(1, "rings", 0);
    for (int trial = 0; trial < 400; trial++) {
        // On a coarse grid, edges overlap and touch as well as cross.
        Polygon ring = {0};
        for (int i = 0; i < 3 + trial % 9; i++) {
            double x = random_uniform(random, 0, 5), y = random_uniform(random, 0, 5);
            ARRAY_PUSH(&ring,
                       vec2_scale(trial % 2 ? (Vec2){floor(x), floor(y)} : (Vec2){x, y}, 10));
        }
        footprint_drop_repeats(&ring);
        PolygonArray footprints = {0};
        ck_assert(footprint_of_rings(&(PolygonArray){&ring, 1, 1}, &footprints));
        ARRAY_EACH (const Polygon, footprint, &footprints)
            ck_assert(footprint_is_simple(footprint));

        for (int i = 0; i < ring.count; i++)
            assert_covered(&footprints,
                           vec2_lerp(ring.items[i], ring.items[(i + 1) % ring.count], 0.3));
        for (int i = 0; i < 100; i++) {
            double x = random_uniform(random, 0, 50), y = random_uniform(random, 0, 50);
            if (winds_round(&ring, (Vec2){x, y}))
                assert_covered(&footprints, (Vec2){x, y});
        }
        footprints_free(&footprints);
        ARRAY_FREE(&ring);
    }
    random_destroy(random);
}
END_TEST

SUITE("scenario GeoJSON", heights_come_from_the_property_or_the_entry,
      the_entry_applies_to_every_part, whatever_is_drawn_is_solid, doubtful_files_are_refused,
      repair_loses_no_area_and_no_edge)
