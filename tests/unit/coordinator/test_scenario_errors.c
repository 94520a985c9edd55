// What a scenario may not say, and how the user is told.
#include "coordinator/scenario/scenario.h"
#include "coordinator/scenario/source.h"
#include "core/base/random.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

// A valid scenario of eight lines.
static const char VALID[] =
    "vehicles:\n"
    "  - &a {id: a, start: {position: [0, 0, 50], time: 5}, end: {position: [900, 0, 50], at: "
    "60},\n"
    "        speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40, camera: {}}\n"
    "  - {<<: *a, id: 0}\n"
    "targets: [{id: t, position: [400, 0, 0], at: 30}]\n"
    "obstacles: [{id: o, polygon: [[0, 90], [50, 90], [50, 130]], top: 60}]\n"
    "traffic: [{id: h, radius: 80, path: [[0, 0, 500, 90], [60, 900, 500, 90]]}]\n"
    "airspace: {floor: 30, ceiling: 150}\n";

// Something wrong, and a part of the message that it earns.
typedef struct Mistake {
    const char *input, *message;
} Mistake;

static Error refusal(const char *text, const Overrides *overrides)
{
    Draft draft = {0};
    Scenario scenario;
    Error error = {0};
    bool loaded = scenario_load(draft_write(&draft, "s.yaml", text), overrides, &scenario, &error);
    draft_remove(&draft);
    ck_assert_msg(!loaded, "accepted: %s", overrides ? overrides->settings.items[0] : text);
    return error;
}

static void assert_refused(const char *text, const Mistake *mistakes, int count)
{
    for (int i = 0; i < count; i++) {
        const char *setting = mistakes[i].input;
        Error error = refusal(text, &(Overrides){.settings = {&setting, 1, 0}});
        assert_says(error.message, mistakes[i].message);
    }
}

START_TEST(an_error_in_the_file_names_its_line)
{
    static const Mistake ENDINGS[] = {
        {"mission:\n  asigner: auto",
         "s.yaml:10: mission.asigner: unknown key 'asigner'; did you mean 'assigner'?"},
        {"simulation: {true_wind: 1}", "did you mean 'wind'?"},
        {"Seed: 1", "s.yaml:9: Seed: unknown key 'Seed'; did you mean 'seed'?"},
        {"seed: 1\n\nseed: 2", "s.yaml:11: the key 'seed' is given twice"},
        {"seed:", "s.yaml:9: seed: expected a whole number"},
        {"version: 2\nnovelty: 1", "s.yaml:9: version: unknown version"},
        {"name: [a\nseed: 1", "s.yaml:10: not valid YAML"},
        {"mission:\n\tarrive: free", "not tabs"},
        {"name:\u00A0a: b: c", "no-break space"},
        {"name: Z\xFCrich", "s.yaml:9: not valid UTF-8"},
        {"name: a\x1B", "s.yaml:9: not valid YAML: control characters"},
        {"name: \"a\\0b\"", "zero character"},
        {"name: *nowhere", "s.yaml:9: the alias *nowhere"},
        {"name: &loop [*loop]", "the alias *loop"},
        {"name: !include other.yaml", "unknown tag '!include'"},
        {"mission: {<<: 3}", "after <<"},
        {"[a]: 1", "expected a word as a key"},
        {"---\nseed: 2", "s.yaml:10: expected one document"},
    };
    for (int i = 0; i < COUNT_OF(ENDINGS); i++) {
        char *text = text_format("%s%s\n", VALID, ENDINGS[i].input);
        Error error = refusal(text, NULL);
        assert_says(error.message, ENDINGS[i].message);
        free(text);
    }
    Error empty = refusal("# nothing\n", NULL), unmanned = refusal("seed: 1", NULL);
    assert_says(empty.message, "s.yaml:1: expected a scenario");
    assert_says(unmanned.message, "'vehicles' is missing");
}
END_TEST

START_TEST(wrong_values_are_refused)
{
    static const Mistake SETTINGS[] = {
        {"vehicles=[]", "at least one vehicle"},
        {"vehicles=[~]", "vehicles.0: expected a map"},
        {"vehicles.a.id=0", "--set vehicles.a.id=0: vehicles.0.id: items 0 and 1 have the same id"},
        {"vehicles.a.id=' '", "expected some text"},
        {"vehicles.a.id=\"a\\nb\"", "no control characters, found 'a?b'"},
        {"vehicles.a.id=\"a\\x9B\"", "no control characters"},
        {"vehicles.a.turn_radius=.nan", "expected a number from 0 to 10000000, found '.nan'"},
        {"vehicles.a.turn_radius=.inf", "expected a number"},
        {"vehicles.a.turn_radius=0x10", "expected a number"},
        {"vehicles.a.turn_radius=40 m", "found '40 m'"},
        {"vehicles.a.speed=0", "expected a number"},
        {"vehicles.a.speed.max=18", "max=18: vehicles.0.speed.max: expected min <= cruise <= max"},
        {"vehicles.a.start.speed=30", "within the vehicle's own, 15 to 25"},
        {"vehicles.a.start.pitch=-16", "steeper than the climb_angle"},
        {"vehicles.a.start.position=[1, 2]", "expected [x, y, z] or {lat, lon, alt}"},
        {"vehicles.a.start.position.0=1e300", "expected a number"},
        {"vehicles.a.start.position={lat: 1, lon: 2}", "'origin'"},
        {"vehicles.a.end.by=50", "later than 'by'"},
        {"vehicles.a.end.at=4", "before the vehicle starts"},
        {"vehicles.a.end.then=exti", "did you mean 'exit'?"},
        {"vehicles.a.cameras=[{}]", "not both"},
        {"vehicles.a.camera.fov=180", "expected a number"},
        {"vehicles.a.camera.resolution=[640.5, 480]", "expected a whole number"},
        {"vehicles.a.planner=atuo", "unknown planner 'atuo'; did you mean 'auto'?"},
        {"targets.t.window=[1, 2]", "give 'at' or 'window', not both"},
        {"targets.t.required=maybe", "true or false"},
        {"obstacles.o.polygon=[[0, 0], [9, 9], [9, 0], [0, 7]]", "crosses or touches itself"},
        {"obstacles.o.polygon=[[0, 0], [0.1, 0.3], [0.3, 0.9]]", "has no area"},
        {"obstacles.o.polygon=[[0, 0], [1, 1], [0, 0]]", "at least 3 different points"},
        {"obstacles.o.base=61", "above the top"},
        {"obstacles.o.height=9", "did you mean 'top'?"},
        {"obstacles.o.active=[9, 8]", "before the start"},
        {"obstacles.o.cylinder={center: [0, 0], radius: 1}", "not both"},
        {"obstacles.o={top: 3}", "expected one of"},
        {"obstacles.o={sphere: {center: [0, 0, 0], radius: 1}, top: 3}", "not both"},
        {"obstacles.o={file: town.geojson}", "'origin'"},
        {"traffic.h.path.1.0=0", "times that increase"},
        {"traffic.h.path=[[0, 0, 0, 0]]", "at least 2 points"},
        {"airspace.ceiling=20", "--set airspace.ceiling=20: airspace.ceiling: the floor, 30, is"},
        {"airspace.separation={horizontal: 50}", "'vertical' is missing"},
        {"origin={lat: 139, lon: 35}", "from -90 to 90"},
        {"seed=-1", "expected a whole number"},
        {"seed=99999999999999999999", "expected a whole number"},
        {"simulation.detection.probability=90", "from 0 to 1"},
    };
    assert_refused(VALID, SETTINGS, COUNT_OF(SETTINGS));
}
END_TEST

START_TEST(wrong_visits_are_refused)
{
    static const Mistake SETTINGS[] = {
        {"targets.t.leg=5", "give 'at' or 'leg', not both"},
        {"targets.t={id: t, position: [0, 0, 0], leg: 5, window: [1, 9]}", "'window' or 'leg'"},
        {"targets.t={id: t, position: [0, 0, 0], leg: 0}", "expected a number from 0.001"},
        {"targets.t.dwell=-1", "expected a number"},
        {"targets.t.views=0", "expected a whole number"},
        {"targets.t.views=3", "3 views need as many vehicles, and the fleet has 2"},
        {"targets.t.view_angle=181", "from 0 to 180"},
        {"targets.t.sensing=true", "expected a map"},
        {"targets.t.sensing.range=[90, 40]", "the end, 40, is before the start, 90"},
        {"targets.t.sensing.range=200", "expected [start, end]"},
        {"targets.t.sensing.normal=[0, 0, 0]", "a vector of no length"},
        {"targets.t.sensing.fov=0", "expected a number"},
        {"targets.t.sensing.incidense=5", "did you mean 'incidence'?"},
        {"mission.objective=time", "unknown value 'time'"},
        {"mission.time_limit=0", "expected a number from 0.001"},
    };
    assert_refused(VALID, SETTINGS, COUNT_OF(SETTINGS));
}
END_TEST

START_TEST(an_order_that_cannot_be_kept_is_refused)
{
    static const char ORDERED[] =
        "vehicles:\n"
        "  - &a {id: a, start: {position: [0, 0, 50]}, speed: 20, turn_radius: 40}\n"
        "  - {<<: *a, id: b, route: [mast, pier]}\n"
        "targets:\n"
        "  - {id: quay, position: [1, 0, 0]}\n"
        "  - {id: mast, position: [2, 0, 0], after: [quay]}\n"
        "  - {id: pier, position: [3, 0, 0]}\n";
    static const Mistake SETTINGS[] = {
        {"vehicles.a.route=[qauy]", "route.0: unknown target 'qauy'; did you mean 'quay'?"},
        {"vehicles.a.route=quay", "expected a list, found 'quay'"},
        {"vehicles.a.route=[[quay]]", "expected some text"},
        {"vehicles.a.route=[quay, quay]", "route.1: 'quay' is in the list twice"},
        {"vehicles.a.route=[pier]", "'pier' is in 2 routes, but its 'views' is 1"},
        {"targets=[]", "s.yaml:3: vehicles.1.route.0: unknown target 'mast'; the scenario has"},
        {"targets.pier.after=[Mast]", "did you mean 'mast'?"},
        {"targets.pier.after=[pier]", "circle: 'pier' before 'pier'"},
        {"targets.quay.after=[mast]", "circle: 'quay' before 'mast' before 'quay'"},
        {"targets.quay.after=[pier]", "'quay' before 'mast' before 'pier' before 'quay'"},
        {"vehicles.b.route=[mast, quay]", "the order goes round in a circle"},
    };
    assert_refused(ORDERED, SETTINGS, COUNT_OF(SETTINGS));
}
END_TEST

START_TEST(wrong_settings_are_refused)
{
    static const Mistake SETTINGS[] = {
        {"seed", "--set seed: expected KEY=VALUE"},
        {"airspace=", "expected KEY=VALUE"},
        {"airspace..floor=1", "expected a dotted path"},
        {"airspace.floor.x=1", "a single value"},
        {"airspace.flor=1", "--set airspace.flor=1: airspace.flor: unknown key"},
        {"vehicles.2.id=c", "no item has the id or index '2'"},
        {"vehicles.0.id=c", "one item's index and another's id"},
        {"name=[", "--set name=[: not valid YAML"},
        {"name=\xFF", "--set name=?: not valid YAML"},
    };
    assert_refused(VALID, SETTINGS, COUNT_OF(SETTINGS));
}
END_TEST

START_TEST(what_is_not_built_is_never_ignored)
{
    static const char *const SETTINGS[] = {

        "airspace.boundary.file=a.fen",
        "obstacles.o={file: a.kml}",
    };
    for (int i = 0; i < COUNT_OF(SETTINGS); i++)
        assert_refused(VALID, &(Mistake){SETTINGS[i], "not supported yet"}, 1);
}
END_TEST

START_TEST(arriving_together_must_be_possible)
{
    const char *times[] = {"mission.arrive=together", "vehicles.a.end.at=70"};
    Error error = refusal(VALID, &(Overrides){.settings = {times, COUNT_OF(times), 0}});
    assert_says(error.message, "'a' ends at 70 and '0' at 60");

    const char *ends[] = {"mission.arrive=together", "vehicles.a.end=null", "vehicles.1.end=~"};
    error = refusal(VALID, &(Overrides){.settings = {ends, COUNT_OF(ends), 0}});
    assert_says(error.message, "no vehicle has an 'end'");
}
END_TEST

START_TEST(depth_and_aliases_are_limited)
{
    char deep[10000] = {0};
    memset(deep, '[', sizeof deep - 1);
    Error error = refusal(deep, NULL);
    assert_says(error.message, "nested deeper than the limit");

    // Each line doubles the one before.
    char *text = text_copy("- &a [0]\n");
    for (int i = 0; i < 28; i++) {
        char *longer = text_format("%s- &a [*a, *a]\n", text);
        free(text);
        text = longer;
    }
    error = refusal(text, NULL);
    assert_says(error.message, "with aliases expanded");
    free(text);
}
END_TEST

START_TEST(a_damaged_file_loads_or_is_refused_in_plain_text)
{
    static const char SYMBOLS[] = "{}[],:&*-.#'\"!|?\n 09ae\xC3";
    Random *random = random_create(1, "damage", 0);
    for (int i = 0; i < 2000; i++) {
        char *text = text_copy(VALID);
        for (int slips = 1 + i % 3; slips > 0; slips--) {
            int place = random_below(random, COUNT_OF(VALID) - 1);
            text[place] = SYMBOLS[random_below(random, COUNT_OF(SYMBOLS) - 1)];
        }
        Draft draft = {0};
        Scenario scenario;
        Error error;
        if (scenario_load(draft_write(&draft, "s.yaml", text), NULL, &scenario, &error)) {
            ck_assert_int_gt(scenario.vehicles.count, 0);
            scenario_free(&scenario);
        } else {
            assert_says(error.message, "s.yaml:");
            ck_assert(source_is_printable(error.message));
        }
        draft_remove(&draft);
        free(text);
    }
    random_destroy(random);
}
END_TEST

SUITE("scenario errors", an_error_in_the_file_names_its_line, wrong_values_are_refused,
      wrong_visits_are_refused, an_order_that_cannot_be_kept_is_refused, wrong_settings_are_refused,
      what_is_not_built_is_never_ignored, arriving_together_must_be_possible,
      depth_and_aliases_are_limited, a_damaged_file_loads_or_is_refused_in_plain_text)
