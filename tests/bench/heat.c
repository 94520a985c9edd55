#include "heat.h"

#include "core/base/angle.h"
#include "tests/support/field.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIELD_HALF 2000.0 // m, of the square that holds a generated problem
#define HORIZON 500.0     // s, in which its vehicles can visit only some of the targets

// What a worker leaves in shared memory.
typedef struct Seat {
    pid_t worker; // 0 once it has ended
    Showing chosen, greedy;
} Seat;

static Vec3 random_place(Random *random, double z)
{
    double x = random_uniform(random, -FIELD_HALF, FIELD_HALF);
    return (Vec3){x, random_uniform(random, -FIELD_HALF, FIELD_HALF), z};
}

static Vehicle generate_vehicle(Random *random, int index)
{
    Pose base = {random_place(random, 60), NAN, 0};
    Vehicle vehicle = index % 3 == 2 ? field_multirotor(base.position, base.position)
                                     : field_aeroplane(base, base);
    vehicle.id = text_format("v%d", index);
    vehicle.planner = text_copy(vehicle.planner);
    vehicle.end.by = HORIZON;
    return vehicle;
}

static Target generate_target(Random *random, int index)
{
    Target target = {.id = text_format("t%d", index), .radius = 10, .closes = INFINITY};
    target.position = random_place(random, 0);
    target.value = 1 + random_below(random, 100);
    target.decay = random_chance(random, 0.5) ? 1 / HORIZON : 0;
    if (random_chance(random, 0.3)) {
        target.opens = random_uniform(random, 0, 0.7 * HORIZON);
        target.closes = target.opens + 0.2 * HORIZON;
    }
    return target;
}

// One to four vehicles of two kinds, with 25 targets each, some of which decay or have windows.
static Scenario generate(int number)
{
    Scenario scenario = {.name = text_copy("generated"),
                         .seed = (uint64_t)number,
                         .world = world_empty(),
                         .time_tolerance = 1};
    Random *random = random_create(scenario.seed, "problem", 0);
    int vehicles = 1 + number % 4;
    for (int i = 0; i < vehicles; i++)
        ARRAY_PUSH(&scenario.vehicles, generate_vehicle(random, i));
    for (int i = 0; i < 25 * vehicles; i++)
        ARRAY_PUSH(&scenario.targets, generate_target(random, i));
    random_destroy(random);
    world_index(&scenario.world);
    return scenario;
}

static Showing show(Scenario *scenario, const Assigner *assigner, Goal goal)
{
    Showing showing = {0};
    free(scenario->assigner);
    scenario->assigner = text_copy(assigner->name);

    Outcome outcome = outcome_create(scenario->vehicles.count, OUTCOME_LONGEST_SPACING);
    if (mission_run(scenario, goal, NULL, (Listener){0}, &outcome, &showing.fault)) {
        showing.sound = outcome_status(&outcome) == STATUS_OK;
        showing.seconds = outcome.timing.assign + outcome.timing.plan;
        if (showing.sound)
            showing.score = outcome_score(&outcome, &scenario->targets);
        else
            error_format(&showing.fault, "%s: %s", status_name(outcome_status(&outcome)),
                         outcome.violations.items[0].message);
    }
    outcome_free(&outcome);
    return showing;
}

static void work(const Heat *heat, const Rules *rules, Seat *slot)
{
    Scenario scenario;
    Overrides overrides = {.seed = rules->seed, .assigner = "greedy"};
    if (!heat->path)
        scenario = generate(heat->number);
    else if (!scenario_load(heat->path, &overrides, &scenario, &slot->chosen.fault))
        return;

    slot->greedy = show(&scenario, assigner_find("greedy"), rules->goal);
    if (rules->time_limit > 0)
        scenario.time_limit = rules->time_limit;
    slot->chosen = show(&scenario, rules->assigner, rules->goal);
    scenario_free(&scenario);
}

static bool start_worker(const Heat *heat, const Rules *rules, Seat *slot, Error *error)
{
    error_format(&slot->chosen.fault, "its process died");
    fflush(NULL);
    pid_t worker = fork();
    if (worker < 0)
        return FAIL(error, "cannot start a process: %s", strerror(errno));
    if (worker == 0) {
        work(heat, rules, slot);
        _exit(0);
    }
    slot->worker = worker;
    return true;
}

// Waits until any worker ends.
static void await_worker(Seat *slots, int count)
{
    pid_t ended = wait(NULL);
    for (int i = 0; i < count; i++)
        if (slots[i].worker == ended || ended < 0)
            slots[i].worker = 0;
}

bool heats_run(HeatArray *heats, const Rules *rules, void (*report)(const Heat *heat), Error *error)
{
    size_t size = (size_t)heats->count * sizeof(Seat);
    Seat *slots = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (slots == MAP_FAILED)
        return FAIL(error, "cannot share memory: %s", strerror(errno));

    bool working = true;
    for (int started = 0, ended = 0, reported = 0; working && reported < heats->count; ended++) {
        for (; working && started < heats->count && started - ended < rules->workers; started++)
            working = start_worker(&heats->items[started], rules, &slots[started], error);
        await_worker(slots, started);

        for (; working && reported < started && slots[reported].worker == 0; reported++) {
            Heat *heat = &heats->items[reported];
            heat->chosen = slots[reported].chosen;
            heat->greedy = slots[reported].greedy;
            if (report)
                report(heat);
        }
    }
    munmap(slots, size);
    return working;
}

void heats_free(HeatArray *heats)
{
    ARRAY_EACH (Heat, heat, heats) {
        free(heat->name);
        free(heat->path);
    }
    ARRAY_FREE(heats);
}
