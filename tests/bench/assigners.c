// bench-assigners: an assigner against reference scores and `greedy`, on a folder of scenarios or
// on generated problems.
#include "coordinator/scenario/source.h"
#include "reference.h"
#include "tally.h"

#include <dirent.h>
#include <errno.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define GENERATED 20 // problems, if there is no folder
#define MATCH 1e-9   // of the reference: what rounding may take from a score that equals it

static const char USAGE[] =
    "Usage: bench-assigners [-a NAME] [-t SECONDS] [-p] [-r CSV] [-l] [-j N] [-k N] [-s SEED] "
    "[FOLDER]\n"
    "  -a  the assigner (default auto)\n"
    "  -t  its time limit (default: a fixed amount of work)\n"
    "  -p  plan and inspect as well, and score the plans\n"
    "  -r  reference scores, as rows of file,score (default FOLDER/reference.csv, if it exists)\n"
    "  -l  list the scores in that form, in place of the table\n"
    "  -j  worker processes (default 1)\n"
    "  -k  take every Nth problem (default 1)\n"
    "  -s  the seed, in place of the files' own\n"
    "Without a folder, the problems are generated.\n";

typedef struct Settings {
    Rules rules;
    const char *folder, *references; // or NULL
    int stride;
    bool listing;
} Settings;

static bool read_count(const char *text, int *count)
{
    double number = 0;
    if (!source_number(text, &number) || number < 1 || number > 1e6 || number != floor(number))
        return false;
    *count = (int)number;
    return true;
}

static bool read_flag(int flag, const char *value, Settings *settings)
{
    Rules *rules = &settings->rules;
    switch (flag) {
    case 'a':
        rules->assigner = assigner_find(value);
        return rules->assigner != NULL;
    case 't':
        return source_number(value, &rules->time_limit) && rules->time_limit > 0;
    case 'j':
        return read_count(value, &rules->workers);
    case 'k':
        return read_count(value, &settings->stride);
    case 'p':
        rules->goal = GOAL_PLAN;
        return true;
    case 'r':
        settings->references = value;
        return true;
    case 'l':
        settings->listing = true;
        return true;
    case 's':
        rules->seed = value;
        return true;
    default:
        return false;
    }
}

static bool read_settings(int argc, char **argv, Settings *settings)
{
    *settings =
        (Settings){.rules = {.assigner = assigner_find("auto"), .goal = GOAL_ASSIGN, .workers = 1},
                   .stride = 1};
    for (int flag; (flag = getopt(argc, argv, "a:t:pr:lj:k:s:")) != -1;)
        if (!read_flag(flag, optarg, settings))
            return false;
    settings->folder = argv[optind];
    return argc - optind <= 1;
}

static int is_scenario(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && entry->d_name[0] != '.' &&
           (strcmp(dot, ".yaml") == 0 || strcmp(dot, ".yml") == 0 || strcmp(dot, ".json") == 0);
}

static bool list_folder(const char *folder, int stride, HeatArray *heats, Error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_scenario, versionsort);
    if (count < 0)
        return FAIL(error, "%s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (i % stride == 0)
            ARRAY_PUSH(heats, (Heat){.name = text_copy(name),
                                     .path = text_format("%s/%s", folder, name),
                                     .reference = NAN});
        free(entries[i]);
    }
    free((void *)entries);
    return count > 0 || FAIL(error, "%s: holds no .yaml, .yml or .json file", folder);
}

static bool list_heats(const Settings *settings, HeatArray *heats, Error *error)
{
    if (settings->folder && !list_folder(settings->folder, settings->stride, heats, error))
        return false;
    for (int number = 1; !settings->folder && number <= GENERATED; number += settings->stride)
        ARRAY_PUSH(heats, (Heat){.name = text_format("generated_%d", number),
                                 .number = number,
                                 .reference = NAN});
    if (settings->references)
        return reference_read(settings->references, heats, error);

    char *own = settings->folder ? text_format("%s/reference.csv", settings->folder) : NULL;
    bool read = !own || access(own, F_OK) != 0 || reference_read(own, heats, error);
    free(own);
    return read;
}

// How far a heat's score falls short of its reference, in per cent; NAN if it has none.
static double gap_of(const Heat *heat)
{
    return heat->reference == 0 ? 0 : 100 * (1 - heat->chosen.score / heat->reference);
}

static double ratio_of(const Heat *heat)
{
    return heat->greedy.score > 0 ? heat->chosen.score / heat->greedy.score : NAN;
}

static void print_cell(double value, int decimals)
{
    if (isnan(value))
        printf(" %10s |", "");
    else
        printf(" %10.*f |", decimals, value);
}

static void print_row(const Heat *heat)
{
    printf("| %-20s |", heat->name);
    print_cell(heat->chosen.score, 2);
    print_cell(heat->reference, 2);
    print_cell(gap_of(heat), 2);
    print_cell(heat->greedy.score, 2);
    print_cell(ratio_of(heat), 3);
    print_cell(heat->chosen.seconds, 3);
    putchar('\n');
}

static void print_totals(const HeatArray *heats)
{
    DoubleArray gaps = {0}, ratios = {0}, seconds = {0};
    int matched = 0;
    ARRAY_EACH (const Heat, heat, heats) {
        ARRAY_PUSH(&seconds, heat->chosen.seconds);
        if (!isnan(ratio_of(heat)))
            ARRAY_PUSH(&ratios, ratio_of(heat));
        if (!isnan(heat->reference))
            ARRAY_PUSH(&gaps, gap_of(heat));
        matched += heat->chosen.sound && heat->chosen.score >= heat->reference * (1 - MATCH);
    }

    printf("\nProblems: %d, in %.3f s on average and %.3f s at most\n", heats->count,
           tally_sum(&seconds) / seconds.count, tally_quantile(&seconds, 1));
    if (gaps.count > 0) {
        printf("Mean gap to the reference: %.2f%%, and %.2f%% at worst\n",
               tally_sum(&gaps) / gaps.count, tally_quantile(&gaps, 1));
        printf("Match or beat the reference: %d of %d (%.1f%%)\n", matched, gaps.count,
               100.0 * matched / gaps.count);
    }
    if (ratios.count > 0)
        printf("Mean ratio to greedy: %.3f, over %d\n", tally_sum(&ratios) / ratios.count,
               ratios.count);
    ARRAY_FREE(&gaps);
    ARRAY_FREE(&ratios);
    ARRAY_FREE(&seconds);
}

// Runs the heats and prints what they came to. Returns the exit status.
static int compete(const Settings *settings, HeatArray *heats, Error *error)
{
    if (!settings->listing)
        puts("| problem              |      score |  reference |      gap % |     greedy |"
             "   x greedy |    seconds |\n"
             "| -------------------- | ---------- | ---------- | ---------- | ---------- |"
             " ---------- | ---------- |");
    if (!heats_run(heats, &settings->rules, settings->listing ? NULL : print_row, error))
        return 3;
    if (settings->listing)
        reference_print(heats);
    else
        print_totals(heats);

    int status = 0;
    fflush(stdout);
    ARRAY_EACH (const Heat, heat, heats) {
        if (heat->chosen.sound)
            continue;
        fprintf(stderr, "%s scores nothing: %s\n", heat->name, heat->chosen.fault.message);
        status = 1;
    }
    return status;
}

int main(int argc, char **argv)
{
    Settings settings;
    if (!read_settings(argc, argv, &settings)) {
        fprintf(stderr, "%sThe assigners are:", USAGE);
        for (int row = 0; assigner_at(row); row++)
            fprintf(stderr, " %s", assigner_at(row)->name);
        fputc('\n', stderr);
        return 2;
    }
    gsl_set_error_handler_off();

    HeatArray heats = {0};
    Error error;
    int status = list_heats(&settings, &heats, &error) ? compete(&settings, &heats, &error) : 2;
    if (status >= 2)
        fprintf(stderr, "bench-assigners: %s\n", error.message);
    heats_free(&heats);
    return status;
}
