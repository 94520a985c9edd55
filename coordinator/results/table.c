// The table that ends a command on a terminal.
#include "coordinator/results/results.h"

#include <ctype.h>
#include <string.h>

// Lists are cut at these lengths, so that the table fits a screen or two.
#define MOST_VISITS 24
#define MOST_SKIPS 6
#define MOST_VIOLATIONS 10
#define MOST_CONFLICTS 10
#define WIDEST_COLUMN 24 // characters; a longer id pushes its own row out, and no other

// The number of characters in a UTF-8 text: every byte that does not continue one.
static int text_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}

// Prints a user's text, padded to a width, with nothing in it that a terminal would obey.
static void put_text(FILE *file, const char *text, int width)
{
    for (const char *next = text; *next; next++)
        fputc(iscntrl((unsigned char)*next) ? '?' : *next, file);
    for (int column = text_width(text); column < width; column++)
        fputc(' ', file);
}

static int widen(int width, const char *text)
{
    return (int)clamp(text_width(text), width, WIDEST_COLUMN);
}

static void print_remainder(FILE *file, int count, int most)
{
    if (count > most)
        fprintf(file, "  and %d more\n", count - most);
}

static void print_visits(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    const Target *targets = scenario->targets.items;
    const Vehicle *vehicles = scenario->vehicles.items;
    VisitArray visits = outcome_sorted_visits(outcome);
    if (visits.count > MOST_VISITS)
        visits.count = MOST_VISITS;
    int target_width = text_width("target"), vehicle_width = text_width("vehicle");
    ARRAY_EACH (const Visit, visit, &visits) {
        target_width = widen(target_width, targets[visit->target].id);
        vehicle_width = widen(vehicle_width, vehicles[visit->vehicle].id);
    }

    fprintf(file, "  %-*s  %-*s  %10s  %8s\n", target_width, "target", vehicle_width, "vehicle",
            "time", "earns");
    ARRAY_EACH (const Visit, visit, &visits) {
        fputs("  ", file);
        put_text(file, targets[visit->target].id, target_width);
        fputs("  ", file);
        put_text(file, vehicles[visit->vehicle].id, vehicle_width);
        bool earns = outcome_first_visit(outcome, visit->target)->vehicle == visit->vehicle;
        fprintf(file, "  %8.1f s  %8.2f\n", visit->time,
                earns ? target_benefit(&targets[visit->target], visit->time) : 0);
    }
    print_remainder(file, outcome->visits.count, MOST_VISITS);
    fputc('\n', file);
    ARRAY_FREE(&visits);
}

static void print_item(FILE *file, const char *name, const char *text)
{
    fputs("  ", file);
    put_text(file, name, 0);
    fputs(": ", file);
    put_text(file, text, 0);
    fputc('\n', file);
}

static void print_skips(const Scenario *scenario, const SkipArray *skips, FILE *file)
{
    fputs("Skipped\n", file);
    for (int i = 0; i < skips->count && i < MOST_SKIPS; i++)
        print_item(file, scenario->targets.items[skips->items[i].target].id,
                   skips->items[i].reason);
    print_remainder(file, skips->count, MOST_SKIPS);
    fputc('\n', file);
}

// Prints what was left out of the searches, and why.
static void print_omissions(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    int count = 0;
    for (int i = 0; i < outcome->searches.count; i++) {
        const Findings *findings = &outcome->searches.items[i];
        if (count == 0 && (findings->trouble || findings_swept(findings) < findings->strips.count))
            fputs("Not swept\n", file);
        if (findings->trouble && count++ < MOST_SKIPS)
            print_item(file, scenario->searches.items[i].id, findings->trouble);
        ARRAY_EACH (const Swept, strip, &findings->strips)
            if (strip->reason && count++ < MOST_SKIPS)
                print_item(file, strip->id, strip->reason);
    }
    print_remainder(file, count, MOST_SKIPS);
    if (count > 0)
        fputc('\n', file);
}

static void print_search(const Search *search, const Findings *findings, FILE *file)
{
    fputs("Search      ", file);
    put_text(file, search->id, 0);
    fprintf(file, ": %.2f%% of what can be seen, %.2f%% of the whole",
            findings_percent(findings->covered), findings_percent(findings->of_whole));
    if (findings->strips.count > 0)
        fprintf(file, ", in %d of %d strips", findings_swept(findings), findings->strips.count);
    fputc('\n', file);
}

static void print_watch(const Scenario *scenario, int watch, const WatchLog *log, FILE *file)
{
    fputs("Tracking    ", file);
    put_text(file, scenario->watches.items[watch].id, 0);
    if (!isnan(log->tracked))
        fprintf(file, ": %.1f%% of the time", floor(1000 * log->tracked) / 10);
    ARRAY_EACH (const Stint, stint, &log->stints) {
        fputs(stint == log->stints.items ? ", by " : ", ", file);
        put_text(file, scenario->vehicles.items[stint->vehicle].id, 0);
    }
    if (!isnan(log->spread))
        fprintf(file, ", at most %.0f m apart", log->spread);
    if (log->trouble)
        fprintf(file, "; %s", log->trouble);
    fputc('\n', file);
}

static void print_violations(const Outcome *outcome, FILE *file)
{
    fputs("Violations\n", file);
    for (int i = 0; i < outcome->violations.count && i < MOST_VIOLATIONS; i++)
        print_item(file, outcome->violations.items[i].rule, outcome->violations.items[i].message);
    print_remainder(file, outcome->violations.count, MOST_VIOLATIONS);
    fputc('\n', file);
}

static void print_conflicts(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    const Vehicle *vehicles = scenario->vehicles.items;
    fputs("Conflicts\n", file);
    for (int i = 0; i < outcome->conflicts.count && i < MOST_CONFLICTS; i++) {
        const Episode *episode = &outcome->conflicts.items[i];
        fputs("  ", file);
        put_text(file, vehicles[episode->vehicle].id, 0);
        fputs(episode->traffic < 0 ? " and " : " and traffic ", file);
        put_text(file,
                 episode->traffic < 0
                     ? vehicles[episode->other].id
                     : truth_traffic(&scenario->truth, &scenario->world, episode->traffic)->id,
                 0);
        fprintf(file, ": from %.1f s to %.1f s, closest %.2f m at %.1f s\n", episode->times.low,
                episode->times.high, episode->distance, episode->time);
    }
    print_remainder(file, outcome->conflicts.count, MOST_CONFLICTS);
    fputc('\n', file);
}

static void print_margins(const Airspace *airspace, const Outcome *outcome, FILE *file)
{
    Separation rule = airspace->separation;
    if (isfinite(outcome->min_separation) && rule.layered)
        fprintf(file, "Separation  %.1f m at least (%g m across or %g m in height required)\n",
                outcome->min_separation, rule.horizontal, rule.vertical);
    else if (isfinite(outcome->min_separation))
        fprintf(file, "Separation  %.1f m at least (%g m required)\n", outcome->min_separation,
                rule.horizontal);
    if (isfinite(outcome->min_clearance))
        fprintf(file, "Clearance   %.1f m at least (%g m required)\n", outcome->min_clearance,
                airspace->clearance);
}

static int count_visited(const Outcome *outcome)
{
    int count = 0;
    ARRAY_EACH (const Visit, visit, &outcome->visits)
        count += visit == outcome_first_visit(outcome, visit->target);
    return count;
}

void results_print_table(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    // The lists come first, so that the verdict is what stays on the screen.
    if (outcome->visits.count > 0)
        print_visits(scenario, outcome, file);
    if (outcome->skips.count > 0)
        print_skips(scenario, &outcome->skips, file);
    print_omissions(scenario, outcome, file);
    if (outcome->violations.count > 0)
        print_violations(outcome, file);
    if (outcome->conflicts.count > 0)
        print_conflicts(scenario, outcome, file);

    if (scenario->targets.count > 0)
        fprintf(file, "Visited     %d of %d, for a score of %.2f\n", count_visited(outcome),
                scenario->targets.count, outcome_score(outcome, &scenario->targets));
    for (int i = 0; i < outcome->searches.count; i++)
        print_search(&scenario->searches.items[i], &outcome->searches.items[i], file);
    for (int i = 0; i < outcome->watches.count; i++)
        print_watch(scenario, i, &outcome->watches.items[i], file);
    print_margins(&scenario->world.airspace, outcome, file);
    if (outcome_has_flights(outcome))
        fprintf(file, "Duration    %.1f s, %s\n", outcome->duration,
                outcome->flown ? "flown" : "planned");
    fprintf(file, "Status      %s\n", status_name(outcome_status(outcome)));
}
