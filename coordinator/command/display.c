#include "coordinator/command/display.h"

#include "coordinator/results/tidy.h"
#include "coordinator/scenario/source.h"

#define MOST_FINDS 8 // hazards in the table, and as many intruders

static const char *const PHASES[] = {
    [MISSION_WAITING] = "waiting", [MISSION_FLYING] = "flying", [MISSION_OVER] = "over"};

static const char *const ACTIVITIES[] = {
    [ACTIVITY_WAITING] = "waiting",   [ACTIVITY_FLYING] = "flying",
    [ACTIVITY_HOLDING] = "holding",   [ACTIVITY_RECALLED] = "recalled",
    [ACTIVITY_TRACKING] = "tracking", [ACTIVITY_ASTRAY] = "astray",
    [ACTIVITY_PILOT] = "pilot",       [ACTIVITY_SILENT] = "silent",
    [ACTIVITY_LOST] = "lost",         [ACTIVITY_FINISHED] = "finished",
};

void display_tame(Overview *overview)
{
    source_make_printable(overview->name);
    ARRAY_EACH (Synopsis, synopsis, &overview->vehicles) {
        source_make_printable(synopsis->id);
        source_make_printable(synopsis->remark);
        source_make_printable(synopsis->target);
    }
}

// Where an intruder most likely is, and how it moves.
static IntruderCourse course_now(const Overview *overview, const Intruder *intruder)
{
    return intruder_course_after(&intruder->courses[0], overview->time - intruder->time);
}

// The characters in UTF-8 text.
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0U) != 0x80U;
    return width;
}

static void print_text(const char *text, int width, FILE *file)
{
    fprintf(file, "%s%*s", text, width - width_of(text), "");
}

static void print_number(double number, int width, int decimals, FILE *file)
{
    if (isnan(number))
        fprintf(file, " %*s", width, "-");
    else
        fprintf(file, " %*.*f", width, decimals, number);
}

static void print_vehicle(const Synopsis *synopsis, int id_width, int target_width, FILE *file)
{
    Vec3 position = synopsis->located ? synopsis->position : (Vec3){NAN, NAN, NAN};
    print_text(synopsis->id, id_width, file);
    fprintf(file, "  %-8s", ACTIVITIES[synopsis->activity]);
    print_number(position.x, 6, 0, file);
    print_number(position.y, 6, 0, file);
    print_number(position.z, 4, 0, file);
    print_number(synopsis->speed, 5, 1, file);
    print_number(synopsis->deviation, 6, 1, file);
    print_number(1000 * synopsis->clock_error, 8, 0, file);
    fputs("  ", file);
    print_text(*synopsis->target ? synopsis->target : "-", target_width, file);
    print_number(synopsis->due, 6, 0, file);
    if (synopsis->activity == ACTIVITY_SILENT)
        fprintf(file, "  unheard for %.0f s%s", synopsis->silence, *synopsis->remark ? ";" : "");
    fprintf(file, "%s%s\n", *synopsis->remark ? "  " : "", synopsis->remark);
}

static void print_vehicles(const Overview *overview, FILE *file)
{
    int id_width = width_of("vehicle"), target_width = width_of("next");
    ARRAY_EACH (const Synopsis, synopsis, &overview->vehicles) {
        id_width = (int)greatest(id_width, width_of(synopsis->id));
        target_width = (int)greatest(target_width, width_of(synopsis->target));
    }
    fprintf(file, "%-*s  %-8s %6s %6s %4s %5s %6s %8s  %-*s %6s\n", id_width, "vehicle", "state",
            "x", "y", "z", "m/s", "off, m", "clock,ms", target_width, "next", "at, s");
    ARRAY_EACH (const Synopsis, synopsis, &overview->vehicles)
        print_vehicle(synopsis, id_width, target_width, file);
}

static void print_finds(const Overview *overview, FILE *file)
{
    fprintf(file, "Hazards    %d\n", overview->hazards.count);
    for (int i = 0; i < overview->hazards.count && i < MOST_FINDS; i++) {
        const Hazard *hazard = &overview->hazards.items[i];
        fprintf(file, "  %d at [%.0f, %.0f], radius %.0f m\n", hazard->id, hazard->center.x,
                hazard->center.y, hazard->radius);
    }
    fprintf(file, "Intruders  %d\n", overview->intruders.count);
    for (int i = 0; i < overview->intruders.count && i < MOST_FINDS; i++) {
        IntruderCourse course = course_now(overview, &overview->intruders.items[i]);
        fprintf(file, "  %d at [%.0f, %.0f, %.0f], %.0f m/s\n", overview->intruders.items[i].id,
                course.position.x, course.position.y, course.position.z,
                vec3_length(course.velocity));
    }
}

void display_table(const Overview *overview, FILE *file)
{
    if (overview->phase == MISSION_WAITING)
        fprintf(file, "%s: waiting for the launch\n\n", overview->name);
    else
        fprintf(file, "%s: %s, at %.1f s\n\n", overview->name, PHASES[overview->phase],
                overview->time);
    print_vehicles(overview, file);
    fprintf(file, "\nTargets    %d done, %d open, %d skipped\n", overview->done, overview->open,
            overview->skipped);
    print_finds(overview, file);
}

static json_t *vector_json(Vec3 vector)
{
    return json_pack("[ooo]", tidy_number(vector.x), tidy_number(vector.y), tidy_number(vector.z));
}

static json_t *vehicle_json(const Synopsis *synopsis)
{
    json_t *item = json_pack("{ssssss}", "id", synopsis->id, "state",
                             ACTIVITIES[synopsis->activity], "remark", synopsis->remark);
    json_object_set_new(item, "position",
                        synopsis->located ? vector_json(synopsis->position) : json_null());
    json_object_set_new(item, "speed", tidy_number(synopsis->speed));
    json_object_set_new(item, "deviation", tidy_number(synopsis->deviation));
    json_object_set_new(item, "target", tidy_text(*synopsis->target ? synopsis->target : NULL));
    json_object_set_new(item, "due", tidy_number(synopsis->due));
    json_object_set_new(item, "clock_error", tidy_number(synopsis->clock_error));
    json_object_set_new(item, "silence", tidy_number(synopsis->silence));
    return item;
}

void display_json(const Overview *overview, FILE *file)
{
    json_t *vehicles = json_array(), *hazards = json_array(), *intruders = json_array();
    ARRAY_EACH (const Synopsis, synopsis, &overview->vehicles)
        json_array_append_new(vehicles, vehicle_json(synopsis));
    ARRAY_EACH (const Hazard, hazard, &overview->hazards)
        json_array_append_new(hazards, json_pack("{sis[oo]so}", "id", hazard->id, "center",
                                                 tidy_number(hazard->center.x),
                                                 tidy_number(hazard->center.y), "radius",
                                                 tidy_number(hazard->radius)));
    ARRAY_EACH (const Intruder, intruder, &overview->intruders) {
        IntruderCourse course = course_now(overview, intruder);
        json_array_append_new(intruders, json_pack("{sisoso}", "id", intruder->id, "position",
                                                   vector_json(course.position), "velocity",
                                                   vector_json(course.velocity)));
    }

    json_t *object =
        json_pack("{sssssosos{sisisi}soso}", "name", overview->name, "phase",
                  PHASES[overview->phase], "time", tidy_number(overview->time), "vehicles",
                  vehicles, "targets", "done", overview->done, "open", overview->open, "skipped",
                  overview->skipped, "hazards", hazards, "intruders", intruders);
    json_dumpf(object, file, TIDY_PRECISION);
    fputc('\n', file);
    json_decref(object);
}
