#include "coordinator/process/crew.h"

#define SPARE_TARGETS 1024 // for those that operators add

struct Crew {
    const Scenario *scenario;
    Board board;
    bool in_flight; // when this coordinator started
    bool flown;
    double interval; // s between true samples
    Hub *hub;
};

/// What a process is told. Only the simulator is told the truth.
static Message briefing_for(void *context, Address member)
{
    const Crew *crew = context;
    const Scenario *scenario = crew->scenario;
    if (member.role == ROLE_SIMULATOR)
        return (Message){MESSAGE_SETUP, .setup = {
                                            .seed = scenario->seed,
                                            .vehicles = scenario->vehicles,
                                            .world = scenario->world,
                                            .truth = scenario->truth,
                                            .interval = crew->interval,
                                        }};

    const Vehicle *vehicle = &scenario->vehicles.items[member.vehicle];
    Conditions conditions = scenario_vehicle_conditions(scenario, member.vehicle, crew->flown);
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

Crew *crew_create(const Scenario *scenario, const Venue *venue)
{
    Crew *crew = memory_allocate(1, sizeof *crew);
    *crew = (Crew){scenario, venue->board, .in_flight = venue->board.header->launched};
    crew->hub = hub_open(venue->board, (Briefer){crew, briefing_for});
    return crew;
}

void crew_occupy(Crew *crew, Pastime pastime)
{
    hub_occupy(crew->hub, pastime);
}

bool crew_in_flight(const Crew *crew)
{
    return crew->in_flight;
}

bool crew_start(Crew *crew, bool flown, double interval, Error *error)
{
    crew->flown = flown;
    crew->interval = interval;
    Census *census = &crew->board.header->census;
    if (census->targets < 0)
        census->targets = crew->scenario->targets.count + SPARE_TARGETS;
    return hub_gather(crew->hub, error);
}

bool crew_tell(Crew *crew, Address to, const Message *message, Error *error)
{
    return hub_send(crew->hub, to, message, error);
}

double crew_silence(const Crew *crew, int vehicle)
{
    return hub_silence(crew->hub, (Address){ROLE_AGENT, vehicle});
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
    return hub_poll(crew->hub, error);
}

bool crew_stop(Crew *crew, Error *error)
{
    if (!hub_stop(crew->hub, error))
        return false;

    // The supervisor empties a desk once its process has exited cleanly.
    Bell *bell = &crew->board.header->coordinator.bell;
    for (int number = 0; number < address_count(crew->scenario->vehicles.count); number++) {
        const Desk *desk = board_desk(crew->board, address_from_number(number));
        for (uint32_t heard = bell->rings; desk->presence != PRESENCE_NONE; heard = bell->rings)
            bell_wait(bell, &heard, WAIT_FOR_EVER);
    }
    return true;
}

void crew_close(Crew *crew)
{
    hub_close(crew->hub);
    free(crew);
}
