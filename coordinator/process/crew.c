#include "coordinator/process/crew.h"

#include "proto/process/children.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define SPARE_DESCRIPTORS 64 // for all that is open besides one socket for each process

struct Crew {
    const Scenario *scenario;
    ARRAY(Address) members;
    Children children;
    Hub *hub;
};

bool crew_in_flight(const Crew *crew)
{
    (void)crew;
    return false;
}

double crew_silence(const Crew *crew, int vehicle)
{
    (void)crew, (void)vehicle;
    return 0;
}

bool crew_tell(Crew *crew, Address to, const Message *message, Error *error)
{
    return hub_send(crew->hub, to, message, error);
}

Crew *crew_create(const Scenario *scenario, const Venue *venue)
{
    (void)venue;
    Crew *crew = memory_allocate(1, sizeof *crew);
    crew->scenario = scenario;
    children_open(&crew->children);
    return crew;
}

static void list_members(Crew *crew, bool flown)
{
    if (flown)
        ARRAY_PUSH(&crew->members, (Address){ROLE_SIMULATOR, 0});
    for (int i = 0; i < crew->scenario->vehicles.count; i++) {
        ARRAY_PUSH(&crew->members, (Address){ROLE_AGENT, i});
        if (flown && crew->scenario->vehicles.items[i].cameras.count > 0)
            ARRAY_PUSH(&crew->members, (Address){ROLE_PERCEPTION, i});
    }
}

static bool raise_descriptor_limit(int processes, Error *error)
{
    rlim_t needed = (rlim_t)processes + SPARE_DESCRIPTORS;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur >= needed)
        return true;
    limit.rlim_cur = needed;
    return setrlimit(RLIMIT_NOFILE, &limit) == 0 ||
           FAIL(error, "%d processes need a limit on open files (ulimit -n) of %d or more",
                processes, (int)needed);
}

static bool watch_children(void *crew, Error *error)
{
    return crew_check(crew, error);
}

static bool open_hub(Crew *crew, Error *error)
{
    Census census = {crew->scenario->vehicles.count, crew->scenario->targets.count};
    crew->hub = hub_open(census, crew->members.items, crew->members.count,
                         (Sentry){crew, watch_children}, error);
    return crew->hub != NULL;
}

static bool find_own_folder(char folder[PATH_MAX], Error *error)
{
    ssize_t length = readlink("/proc/self/exe", folder, PATH_MAX - 1);
    char *slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL;
    if (!slash)
        return FAIL(error, "cannot find this program's folder: %s", strerror(errno));
    *slash = '\0';
    return true;
}

static bool start_member(Crew *crew, const char *folder, Address member, Error *error)
{
    const char *program = role_program(member.role);
    const Vehicle *vehicle = &crew->scenario->vehicles.items[member.vehicle];
    char *name = member.role == ROLE_SIMULATOR
                     ? text_copy(program)
                     : text_format("%s of vehicle '%s'", program, vehicle->id);
    char *path = text_format("%s/%s", folder, program);
    char *endpoint = text_format("--coordinator=%s", hub_endpoint(crew->hub));
    char *memory = text_format("--memory=%d", hub_memory(crew->hub));
    char *index = text_format("--index=%d", member.vehicle);
    char *id = text_format("--id=%s", vehicle->id);
    char *detector = member.role == ROLE_PERCEPTION && vehicle->detector
                         ? text_format("--detector=%s", vehicle->detector)
                         : NULL;

    const char *arguments[] = {path, endpoint, memory, index, id, detector, NULL};
    bool started = children_start(&crew->children, name, arguments, hub_memory(crew->hub), error);
    free(name);
    free(path);
    free(endpoint);
    free(memory);
    free(index);
    free(id);
    free(detector);
    return started;
}

/// What a process is told. Only the simulator is told the truth.
static Message briefing_for(const Scenario *scenario, Address member, Conditions conditions,
                            double interval)
{
    const Vehicle *vehicle = &scenario->vehicles.items[member.vehicle];
    if (member.role == ROLE_SIMULATOR)
        return (Message){MESSAGE_SETUP, .setup = {
                                            .seed = scenario->seed,
                                            .vehicles = scenario->vehicles,
                                            .world = scenario->world,
                                            .truth = scenario->truth,
                                            .interval = interval,
                                        }};
    if (member.role == ROLE_PERCEPTION)
        return (Message){MESSAGE_PERCEPTION_BRIEFING, .perception_briefing = {
                                                          .index = member.vehicle,
                                                          .cameras = vehicle->cameras,
                                                          .conditions = conditions,
                                                          .world = scenario->world,
                                                          .fleet_size = scenario->vehicles.count,
                                                      }};
    return (Message){MESSAGE_BRIEFING, .briefing = {
                                           .index = member.vehicle,
                                           .seed = scenario->seed,
                                           .vehicle = *vehicle,
                                           .conditions = conditions,
                                           .time_tolerance = scenario->time_tolerance,
                                           .world = scenario->world,
                                           .targets = scenario_at_launch(scenario).targets,
                                       }};
}

bool crew_start(Crew *crew, bool flown, double interval, Error *error)
{
    // Make room for the processes.
    char folder[PATH_MAX];
    list_members(crew, flown);
    if (!find_own_folder(folder, error) || !raise_descriptor_limit(crew->members.count, error) ||
        !open_hub(crew, error))
        return false;

    // Start them all, and wait until they have connected.
    ARRAY_EACH (const Address, member, &crew->members)
        if (!crew_check(crew, error) || !start_member(crew, folder, *member, error))
            return false;
    if (!hub_gather(crew->hub, error))
        return false;

    // Brief them.
    Conditions conditions = scenario_conditions(crew->scenario, flown);
    ARRAY_EACH (const Address, member, &crew->members) {
        Message briefing = briefing_for(crew->scenario, *member, conditions, interval);
        if (!crew_check(crew, error) || !hub_send(crew->hub, *member, &briefing, error))
            return false;
    }
    return true;
}

bool crew_send(Crew *crew, int vehicle, const Message *message, Error *error)
{
    return hub_send(crew->hub, (Address){ROLE_AGENT, vehicle}, message, error);
}

bool crew_publish(Crew *crew, const Message *message, Error *error)
{
    return hub_publish(crew->hub, message, error);
}

bool crew_receive(Crew *crew, int vehicle, Message *message, Error *error)
{
    return hub_receive(crew->hub, (Address){ROLE_AGENT, vehicle}, message, error);
}

bool crew_launch(Crew *crew, Error *error)
{
    return hub_launch(crew->hub, error);
}

Turn *crew_next_turn(Crew *crew, Error *error)
{
    return hub_next_turn(crew->hub, error);
}

void crew_end_flight(Crew *crew, double time)
{
    hub_end_flight(crew->hub, time);
}

bool crew_check(Crew *crew, Error *error)
{
    return children_check(&crew->children, error);
}

bool crew_stop(Crew *crew, Error *error)
{
    return crew_check(crew, error) && hub_stop(crew->hub, error) &&
           children_await(&crew->children, error);
}

int crew_close(Crew *crew)
{
    int interruption = children_close(&crew->children);
    hub_close(crew->hub);
    ARRAY_FREE(&crew->members);
    free(crew);
    return interruption;
}
