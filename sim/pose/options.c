#include "sim/pose/options.h"

#include "core/base/angle.h"
#include "sim/pose/help.h"

#include <string.h>

#define MOST_NUMBERS 3 // in one value
#define FARTHEST 1e5   // m from the origin
#define LATEST 1e7     // s

static const char *const kind_names[POSE_KINDS] = {"arduplane", "arducopter", "px4-multicopter",
                                                   "px4-fixed-wing"};
static const char *const cue_names[CUE_KINDS] = {"give", "take", "fly",    "return",
                                                 "mute", "cut",  "restore"};

const char *pose_kind_name(PoseKind kind)
{
    return kind_names[kind];
}

/// The options that take numbers.
typedef enum Quantity {
    ORIGIN,
    DURATION,
    SYSTEM,
    START,
    AT,
    HEADING,
    HOME,
    SPEED,
    TURN_RADIUS,
    CLIMB,
    INCIDENCE,
    ACCELERATION,
    WIND,
    GUST,
    NOISE,
    SEED,
    UPTIME,
    HANDOVER,
    QUANTITIES,
} Quantity;

static const struct {
    const char *name;
    int count;        // of numbers
    double low, high; // of each
    bool whole;
} quantities[QUANTITIES] = {
    [ORIGIN] = {"--origin", 3, -1e4, 1e4, false},
    [DURATION] = {"--duration", 1, 0, LATEST, false},
    [SYSTEM] = {"--system", 1, 1, 255, true},
    [START] = {"--start", 3, -FARTHEST, FARTHEST, false},
    [AT] = {"--at", 3, -1e4, 1e4, false},
    [HEADING] = {"--heading", 1, -360, 360, false},
    [HOME] = {"--home", 3, -FARTHEST, FARTHEST, false},
    [SPEED] = {"--speed", 3, 0, 150, false},
    [TURN_RADIUS] = {"--turn-radius", 1, 1, 1e4, false},
    [CLIMB] = {"--climb", 1, 1, 90, false},
    [INCIDENCE] = {"--incidence", 1, -10, 10, false},
    [ACCELERATION] = {"--acceleration", 1, 0.1, 100, false},
    [WIND] = {"--wind", 3, -50, 50, false},
    [GUST] = {"--gust", 1, 0, 20, false},
    [NOISE] = {"--noise", 2, 0, 50, false},
    [SEED] = {"--seed", 1, 0, UINT32_MAX, true},
    [UPTIME] = {"--uptime", 1, 0, LATEST, false},
    [HANDOVER] = {"--handover", 1, 0, LATEST, false},
};

/// Reads a number that is followed by `after`, and moves past both.
static bool take_number(const char **text, char after, double low, double high, double *value)
{
    char *end = NULL;
    *value = strtod(*text, &end);
    bool read = end != *text && *end == after && *value >= low && *value <= high;
    *text = end + 1;
    return read;
}

static bool read_numbers(Quantity which, const char *text, double *values, Error *error)
{
    int count = quantities[which].count;
    double low = quantities[which].low, high = quantities[which].high;
    const char *rest = text;
    for (int i = 0; i < count; i++)
        if (!take_number(&rest, i + 1 < count ? ',' : '\0', low, high, &values[i]) ||
            (quantities[which].whole && values[i] != floor(values[i])))
            return FAIL(error, "expected %d %s%s from %.10g to %.10g, not '%s'", count,
                        quantities[which].whole ? "whole " : "",
                        count > 1 ? "numbers with commas between, each" : "number", low, high,
                        text);
    return true;
}

static bool to_place(Vec3 numbers, Geodetic *place, Error *error)
{
    *place = (Geodetic){radians(numbers.x), radians(numbers.y), numbers.z};
    return (fabs(numbers.x) <= 89 && fabs(numbers.y) <= 180) ||
           FAIL(error, "expected a latitude within 89 degrees and a longitude within 180");
}

static bool start_at(PosePlan *plan, Vec3 numbers, Error *error)
{
    Geodetic place;
    if (!to_place(numbers, &place, error))
        return false;
    Vec3 offset = geodesy_offset(plan->origin, place.latitude, place.longitude);
    plan->position = vec3_at(vec3_xy(offset), place.altitude - plan->origin.altitude);
    return vec3_length(offset) <= FARTHEST ||
           FAIL(error, "that is more than %.0f km from the origin", FARTHEST / 1000);
}

static bool set_speeds(Performance *performance, Vec3 speeds, Error *error)
{
    performance->slowest = speeds.x;
    performance->cruise = speeds.y;
    performance->fastest = speeds.z;
    return (speeds.x <= speeds.y && speeds.y <= speeds.z && speeds.y > 0) ||
           FAIL(error, "expected the least speed, a cruise above zero and the most, in that order");
}

static bool set_quantity(PosePlan *plan, Quantity which, Vec3 value, Error *error)
{
    double *const numbers[QUANTITIES] = {[TURN_RADIUS] = &plan->performance.turn_radius,
                                         [ACCELERATION] = &plan->performance.acceleration,
                                         [GUST] = &plan->gust,
                                         [NOISE] = &plan->position_sigma,
                                         [UPTIME] = &plan->uptime,
                                         [HANDOVER] = &plan->handover};
    Vec3 *const vectors[QUANTITIES] = {
        [START] = &plan->position, [HOME] = &plan->home, [WIND] = &plan->wind};
    if (numbers[which])
        *numbers[which] = value.x;
    if (vectors[which])
        *vectors[which] = value;

    // The rest are not kept as they are written.
    if (which == SYSTEM)
        plan->system = (int)value.x;
    if (which == SEED)
        plan->seed = (uint64_t)value.x;
    if (which == HEADING)
        plan->yaw = yaw_from_heading(value.x);
    if (which == CLIMB)
        plan->performance.climb_angle = radians(value.x);
    if (which == INCIDENCE)
        plan->incidence = radians(value.x);
    if (which == NOISE)
        plan->attitude_sigma = radians(value.y);
    if (which == SPEED)
        return set_speeds(&plan->performance, value, error);
    return which != AT || start_at(plan, value, error);
}

/// The index of a text among names, or their count.
static int find_name(const char *const *names, int count, const char *text)
{
    int index = 0;
    while (index < count && strcmp(names[index], text) != 0)
        index++;
    return index;
}

static bool add_cue(PosePlan *plan, const char *text, Error *error)
{
    Cue cue = {.kind = CUE_KINDS};
    const char *rest = text;
    if (take_number(&rest, ':', 0, LATEST, &cue.time))
        cue.kind = (CueKind)find_name(cue_names, CUE_KINDS, rest);
    if (cue.kind == CUE_KINDS)
        return FAIL(error,
                    "expected seconds, a colon and take, fly, return, give, mute, cut or restore, "
                    "not '%s'",
                    text);
    ARRAY_PUSH(&plan->cues, cue);
    return true;
}

static bool add_setting(PosePlan *plan, const char *text, Error *error)
{
    Setting setting = {0};
    size_t length = strcspn(text, "=");
    const char *rest = text + length + 1;
    if (text[length] != '=' || length > PARAMETER_NAME ||
        !take_number(&rest, '\0', -INFINITY, INFINITY, &setting.value))
        return FAIL(error, "expected NAME=NUMBER, not '%s'", text);
    memcpy(setting.name, text, length);
    ARRAY_PUSH(&plan->settings, setting);
    return true;
}

/// Applies an option to an aircraft. Those for the whole run are passed over.
static bool apply(PoseEntry *entry, const char *name, const char *text, Error *error)
{
    PosePlan *plan = &entry->plan;
    if (strcmp(name, "--link") == 0) {
        entry->link = text;
    } else if (strcmp(name, "--signing-key") == 0) {
        entry->signing_key = text;
    } else if (strcmp(name, "--failsafes") == 0) {
        plan->factory = strcmp(text, "factory") == 0;
        if (!plan->factory && strcmp(text, "prepared") != 0)
            return FAIL(error, "expected prepared or factory, not '%s'", text);
    } else if (strcmp(name, "--cue") == 0) {
        return add_cue(plan, text, error);
    } else if (strcmp(name, "--set") == 0) {
        return add_setting(plan, text, error);
    } else if (strcmp(name, "--handover") == 0 && strcmp(text, "never") == 0) {
        plan->handover = INFINITY;
    } else if (strcmp(name, "--record") != 0) {
        Quantity which = ORIGIN;
        while (which < QUANTITIES && strcmp(quantities[which].name, name) != 0)
            which++;
        if (which == QUANTITIES)
            return FAIL(error, "unknown option");
        double values[MOST_NUMBERS] = {0};
        return read_numbers(which, text, values, error) &&
               set_quantity(plan, which, (Vec3){values[0], values[1], values[2]}, error);
    }
    return true;
}

/// Applies the options from `first` up to the next --pose.
static bool apply_run(PoseEntry *entry, int first, int count, char *const *arguments, Error *error)
{
    for (int i = first; i < count && strcmp(arguments[i], "--pose") != 0; i += 2)
        if (!apply(entry, arguments[i], arguments[i + 1], error))
            return FAIL_WITHIN(error, "%s", arguments[i]);
    return true;
}

/// Reads the options for the whole run, wherever they stand, and checks that each has a value.
static bool read_run(PoseOptions *options, Geodetic *origin, int count, char *const *arguments,
                     Error *error)
{
    for (int i = 0; i < count; i += 2) {
        const char *name = arguments[i];
        if (strncmp(name, "--", 2) != 0)
            return FAIL(error, "unexpected argument '%s'", name);
        if (i + 1 == count)
            return FAIL(error, "%s needs a value", name);

        const char *text = arguments[i + 1];
        double at[MOST_NUMBERS] = {0};
        if (strcmp(name, "--record") == 0)
            options->record = text;
        if ((strcmp(name, "--duration") == 0 &&
             !read_numbers(DURATION, text, &options->duration, error)) ||
            (strcmp(name, "--origin") == 0 &&
             !(read_numbers(ORIGIN, text, at, error) &&
               to_place((Vec3){at[0], at[1], at[2]}, origin, error))))
            return FAIL_WITHIN(error, "%s", name);
    }
    return !isnan(origin->latitude) || FAIL(error, "--origin is required");
}

/// Two aircraft on one link can be told apart only by their ids, and have one key.
static bool check_sharing(const PoseOptions *options, Error *error)
{
    const PoseEntry *last = &ARRAY_LAST(&options->entries);
    for (const PoseEntry *other = options->entries.items; other < last; other++) {
        const char *key = last->signing_key, *other_key = other->signing_key;
        if (other->plan.system == last->plan.system)
            return FAIL(error, "two aircraft have the system id %d", last->plan.system);
        if (strcmp(other->link, last->link) == 0 &&
            strcmp(key ? key : "", other_key ? other_key : "") != 0)
            return FAIL(error, "the aircraft on %s have different keys", last->link);
    }
    return last->plan.system <= UINT8_MAX || FAIL(error, "there are more aircraft than system ids");
}

bool pose_options_parse(PoseOptions *options, int count, char *const *arguments, Error *error)
{
    *options = (PoseOptions){.duration = INFINITY};
    for (int i = 0; i < count; i++)
        options->help |= strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0;
    if (options->help)
        return true;
    Geodetic origin = {.latitude = NAN};
    if (!read_run(options, &origin, count, arguments, error))
        return false;

    for (int i = 0; i < count; i += 2) {
        if (strcmp(arguments[i], "--pose") != 0)
            continue;
        int kind = find_name(kind_names, POSE_KINDS, arguments[i + 1]);
        if (kind == POSE_KINDS)
            return FAIL(error, "--pose: expected %s, %s, %s or %s, not '%s'", kind_names[0],
                        kind_names[1], kind_names[2], kind_names[3], arguments[i + 1]);

        // The options for every aircraft come first, then its own.
        ARRAY_PUSH(&options->entries, (PoseEntry){.plan = pose_plan((PoseKind)kind, origin),
                                                  .link = POSE_DEFAULT_LINK});
        PoseEntry *entry = &ARRAY_LAST(&options->entries);
        entry->plan.system = options->entries.count;
        if (!apply_run(entry, 0, count, arguments, error) ||
            !apply_run(entry, i + 2, count, arguments, error) || !check_sharing(options, error))
            return false;
    }
    return options->entries.count > 0 || FAIL(error, "--pose is required");
}

void pose_options_free(PoseOptions *options)
{
    ARRAY_EACH (PoseEntry, entry, &options->entries)
        pose_plan_free(&entry->plan);
    ARRAY_FREE(&options->entries);
}
