#include "coordinator/mission/flight.h"

#include "coordinator/mission/change/reassign.h"
#include "coordinator/mission/dispatch.h"
#include "coordinator/mission/live/logs.h"
#include "coordinator/mission/sorties.h"

// When the fleet's work ends; infinite until that is known.
static double end_of_work(const Tower *tower)
{
    return greatest(sorties_end_time(tower->mission),
                    watches_end_time(&tower->watches, tower->mission));
}

static bool broadcast_intruders(Tower *tower, bool over, Error *error)
{
    Mission *mission = tower->mission;
    Message news = {.kind = MESSAGE_INTRUDERS};
    intrusions_advance(&tower->intrusions, mission->time, mission->outcome, &news.intruders);
    bool sent = over || news.intruders.count == 0 || crew_publish(mission->crew, &news, error);
    ARRAY_FREE(&news.intruders);
    return sent;
}

bool tower_sign(Tower *tower, const Letter *letter)
{
    Receipt *receipt = &tower->receipts[address_number(letter->sender)];
    if (letter->session == receipt->session && letter->number <= receipt->number)
        return false;
    *receipt = (Receipt){letter->session, letter->number};
    return true;
}

static bool take_turn(Tower *tower, Turn *turn, Error *error)
{
    Mission *mission = tower->mission;
    mission->time = turn->time;
    tower->over = turn->over;
    if (tower->resumed)
        outcome_add_event(mission->outcome, mission->time, "restart", -1,
                          "the coordinator has restarted, and carries on from its journal");
    tower->resumed = false;

    ARRAY_EACH (const Complaint, complaint, &turn->complaints)
        mission_refuse(mission, complaint->sender.vehicle, complaint->reason.message);
    ARRAY_EACH (Letter, letter, &turn->letters)
        if (tower_sign(tower, letter) && !tower_dispatch(tower, letter, error))
            return false;
    if (!counter_serve(&mission->counter, mission, tower, error) ||
        !discoveries_turn(&tower->discoveries, mission, turn->over, error) ||
        !broadcast_intruders(tower, turn->over, error) ||
        !watches_turn(&tower->watches, mission, turn->over, error) ||
        (!turn->over && !reassign_turn(mission, error)))
        return false;
    crew_end_flight(mission->crew, logs_end_time(mission, end_of_work(tower)));
    return true;
}

static double planned_end(const Mission *mission)
{
    double end = 0;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        end = greatest(end, mission->members[vehicle].plan.finish);
    ARRAY_EACH (const WatchTask, task, &mission->scenario->watches)
        end = greatest(end, task->until);
    return least(end, mission->scenario->truth.duration);
}

Tower tower_open(Mission *mission)
{
    mission->launched = true;
    int addresses = address_count(mission->scenario->vehicles.count);
    return (Tower){.mission = mission,
                   .discoveries = discoveries_open(mission->outcome),
                   .watches = watches_open(mission),
                   .receipts = memory_allocate((size_t)addresses, sizeof(Receipt))};
}

void tower_close(Tower *tower)
{
    Mission *mission = tower->mission;
    mission->outcome->duration = least(mission->time, mission->scenario->truth.duration);
    logs_close(mission, end_of_work(tower));
    discoveries_close(&tower->discoveries, mission->outcome);
    watches_close(&tower->watches, mission);
    intrusions_free(&tower->intrusions);

    ARRAY_EACH (Pending, pending, &tower->pending)
        plan_free(&pending->proposal.plan);
    ARRAY_FREE(&tower->pending);
    free(tower->receipts);
}

bool flight_follow(Mission *mission, Journal *journal, Error *error)
{
    Tower tower = tower_open(mission);
    tower.resumed = crew_in_flight(mission->crew);
    bool working =
        tower.resumed ? journal_restore(journal, &tower, error)
                      : journal_launch(journal, &tower, error) && crew_launch(mission->crew, error);

    // What a turn sends leaves when the next is asked for, and so only once it is in the journal.
    double expected = planned_end(mission);
    while (working && !tower.over) {
        Turn *turn = crew_next_turn(mission->crew, error);
        working = turn && take_turn(&tower, turn, error) && journal_record(journal, &tower, error);
        if (working)
            counter_reply(&mission->counter);
        mission_progress(mission, "flying", mission->time, greatest(expected, mission->time));
    }
    tower_close(&tower);
    return working;
}
