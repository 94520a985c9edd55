// bench-evasion: the processor time from a confirmed hazard or intruder to a verified remedy,
// against that of planning the rest of the route afresh.
#include "../flag.h"
#include "../tally.h"
#include "agent/planning/planner.h"
#include "surprise.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const char USAGE[] =
    "Usage: bench-evasion [-n COUNT] [-s SEED] [-p PLANNER] [-q] [-l]\n"
    "  -n  how many blocked flights (default 1000)\n"
    "  -s  the first seed (default 1)\n"
    "  -p  the planner (default auto)\n"
    "  -q  leave out the peer and the search that follows a hold, which take most of the time\n"
    "  -l  list each flight\n";

static const char *const REMEDIES[] = {"route", "hold", "evasion", "keep"};

// The rows of the table. The kinds of surprise come first.
enum {
    ROW_OPEN = SURPRISE_KINDS,
    ROW_TOWN,
    ROW_PLAIN,
    ROW_TARGETS,
    ROW_ALL,
    ROW_COUNT
};

static const char *const ROWS[ROW_COUNT] = {
    "mast", "wall", "cluster", "intruder", "open air", "town", "no targets", "timed targets", "all",
};

typedef struct Settings {
    int count, first;
    char *planner;
    bool quick, listing;
} Settings;

typedef struct Row {
    DoubleArray own, peer; // ms
    int timely;            // remedies that keep every visit and the arrival
    int peer_timely;       // fresh routes that do
    int evasions;
} Row;

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static bool is_timely(const Surprise *surprise, const Plan *plan)
{
    return plan->trajectory.knots.count > 0 && plan->skips.count == 0 &&
           plan->arrival <= surprise->plan.arrival + 2 * ON_TIME;
}

// Whether a flight is on time once a hold has bought the time for a fuller search.
static bool is_timely_after(const Surprise *surprise, const Plan *holding)
{
    Replan again = surprise->replan;
    again.flying = holding;
    Plan plan;
    Setback setback;
    bool timely =
        replan_remedy(&again, &plan, &setback) == REMEDY_ROUTE && is_timely(surprise, &plan);
    plan_free(&plan);
    return timely;
}

// Times the remedy and its peer, unless the flight is not blocked.
static void measure(const Settings *settings, const Surprise *surprise, int seed, Row *rows)
{
    const Replan *replan = &surprise->replan;
    Plan plan;
    Plan fresh = {0};
    Setback setback;
    double start = milliseconds();
    if (replan_is_clear(replan, &surprise->plan.trajectory, replan->now, NULL))
        return;
    Remedy remedy = replan_remedy(replan, &plan, &setback);
    double middle = milliseconds();
    if (!settings->quick)
        replan_retask(replan, &fresh, &setback);
    double end = milliseconds();

    bool timely = remedy == REMEDY_HOLD && !settings->quick ? is_timely_after(surprise, &plan)
                                                            : is_timely(surprise, &plan);
    int which[] = {(int)surprise->kind, surprise->town ? ROW_TOWN : ROW_OPEN,
                   surprise->task.errands.count > 0 ? ROW_TARGETS : ROW_PLAIN, ROW_ALL};
    for (int i = 0; i < COUNT_OF(which); i++) {
        Row *row = &rows[which[i]];
        ARRAY_PUSH(&row->own, middle - start);
        if (!settings->quick)
            ARRAY_PUSH(&row->peer, end - middle);
        row->timely += timely;
        row->peer_timely += is_timely(surprise, &fresh);
        row->evasions += remedy == REMEDY_EVASION;
    }
    if (settings->listing)
        printf("%8.3f ms: seed %d, %s, %s, %s, %s: %s%s\n", middle - start, seed,
               replan->request.envelope.hovers ? "multirotor" : "aeroplane", ROWS[which[0]],
               ROWS[which[1]], ROWS[which[2]], REMEDIES[remedy], timely ? " on time" : "");
    plan_free(&plan);
    plan_free(&fresh);
}

static void print_table(Row *rows)
{
    puts("| situation     | count | on time | evasions | median ms |  99% ms |  most ms |"
         " afresh on time | x median |    x 99% |\n"
         "| ------------- | ----- | ------- | -------- | --------- | ------- | -------- |"
         " -------------- | -------- | -------- |");
    for (int i = 0; i < ROW_COUNT; i++) {
        Row *row = &rows[i];
        double median = tally_quantile(&row->own, 0.5);
        double tail = tally_quantile(&row->own, 0.99);
        printf("| %-13s | %5d | %7d | %8d | %9.3f | %7.3f | %8.3f | %14d | %8.1f | %8.1f |\n",
               ROWS[i], row->own.count, row->timely, row->evasions, median, tail,
               tally_quantile(&row->own, 1), row->peer_timely,
               tally_quantile(&row->peer, 0.5) / median, tally_quantile(&row->peer, 0.99) / tail);
    }
    puts("The last two columns are how many times as long planning afresh takes.");
}

static bool read_settings(int argc, char **argv, Settings *settings)
{
    *settings = (Settings){.count = 1000, .first = 1, .planner = "auto"};
    for (int flag; (flag = getopt(argc, argv, "n:s:p:ql")) != -1;) {
        if (flag == '?' || (flag == 'n' && !flag_count(optarg, 1, &settings->count)) ||
            (flag == 's' && !flag_count(optarg, 0, &settings->first)))
            return false;
        if (flag == 'p')
            settings->planner = optarg;
        settings->quick |= flag == 'q';
        settings->listing |= flag == 'l';
    }
    return optind == argc && planner_find(settings->planner);
}

int main(int argc, char **argv)
{
    Settings settings;
    if (!read_settings(argc, argv, &settings)) {
        fputs(USAGE, stderr);
        return 2;
    }
    gsl_set_error_handler_off();

    // A planner may not cover these flights at all, so the seeds are limited too.
    Row rows[ROW_COUNT] = {0};
    for (int i = 0; rows[ROW_ALL].own.count < settings.count && i / 4 < settings.count; i++) {
        int seed = settings.first + i;
        Surprise *surprise = surprise_create((uint64_t)seed, settings.planner);
        if (!surprise)
            continue;
        measure(&settings, surprise, seed, rows);
        surprise_destroy(surprise);
    }
    print_table(rows);
    for (int i = 0; i < ROW_COUNT; i++) {
        ARRAY_FREE(&rows[i].own);
        ARRAY_FREE(&rows[i].peer);
    }
    return 0;
}
