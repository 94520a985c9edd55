// The lockstep, with real processes. Each is this program again, playing a part that checks what it
// sees in every turn, and that dawdles at random so that no order can come from timing.
#include "core/base/random.h"
#include "proto/conductor.h"
#include "proto/hub.h"
#include "proto/program.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define VEHICLES 3
#define MEMBERS (1 + 2 * VEHICLES)
#define QUIET_TICK 40    // from this tick on, the agents send nothing
#define RETIRING 1       // the vehicle whose processes retire
#define RETIRING_TICK 20 // their last
#define LAST_TICK 123

/// What a part keeps between its turns.
typedef struct Part {
    Role role;
    int vehicle;
    int tick;
    int heard;     // bulletins and verdicts, which the coordinator numbers in one series
    int frames;    // so far
    int sightings; // in this turn
    int last_seen; // the vehicle of the latest of them, plus one
    Random *random;
    Conductor conductor;
} Part;

#define EXPECT(condition) ((condition) || FAIL(error, "line %d: %s", __LINE__, #condition))

static double time_of(int tick)
{
    return (double)tick / TICKS_PER_SECOND;
}

static bool takes_turn(int vehicle, int tick)
{
    return vehicle != RETIRING || tick <= RETIRING_TICK;
}

/// How many of its series the coordinator has sent an agent before a tick: one before the launch,
/// then a bulletin, a verdict and a bulletin in each tick in which the agents speak.
static int series_before(int tick)
{
    return 1 + 3 * (tick < QUIET_TICK ? tick : QUIET_TICK);
}

static bool report(Port *port, int order, Error *error)
{
    Report report = {REPORT_VISITED, port_time(port), order, .quality = 1};
    return port_send(port, &(Message){MESSAGE_REPORT, .report = report}, error);
}

/// The crew hears every bulletin. Only agents get the verdict that follows the first of a tick.
static bool hear_bulletin(Part *part, int number, Error *error)
{
    if (part->role != ROLE_AGENT && part->heard % 3 == 2)
        part->heard++;
    return EXPECT(number == part->heard++);
}

static bool dispatch(void *state, Port *port, Message *message, Error *error)
{
    Part *part = state;
    const Sighting *sighting = message->kind == MESSAGE_SIGHTINGS ? message->sightings.items : NULL;
    switch (message->kind) {
    case MESSAGE_PERCEPTION_BRIEFING: // stands in for any briefing
        part->vehicle = message->perception_briefing.index;
        return true;
    case MESSAGE_ASSIGNMENT:
        return EXPECT(part->heard == 1) && report(port, 0, error) && report(port, 1, error);
    case MESSAGE_RELEASED:
        return hear_bulletin(part, message->released.version, error);
    case MESSAGE_VERDICT:
        return EXPECT(message->verdict.serial == part->heard++);
    case MESSAGE_FRAME:
        return EXPECT(message->frame.time == time_of(part->frames++));
    case MESSAGE_SIGHTINGS:
        part->sightings++;
        if (!EXPECT(sighting->vehicle >= part->last_seen && sighting->vehicle != part->vehicle))
            return false;
        part->last_seen = sighting->vehicle + 1;
        return EXPECT(sighting->time == time_of(part->tick - 1));
    default:
        return EXPECT(message->kind == MESSAGE_LAUNCH);
    }
}

/// What agents and perception both do last in a turn.
static bool end_step(Part *part, Port *port, Error *error)
{
    if (random_chance(part->random, 0.2))
        usleep((useconds_t)random_below(part->random, 500));
    int tick = part->tick++;
    if (!takes_turn(part->vehicle, tick + 1))
        port_retire(port);
    return EXPECT(takes_turn(part->vehicle, tick)) && EXPECT(port_time(port) == time_of(tick)) &&
           EXPECT(port_telemetry(port).time == time_of(tick)) &&
           EXPECT(port_telemetry(port).position.x == part->vehicle);
}

static bool agent_step(void *state, Port *port, Error *error)
{
    Part *part = state;
    bool speaks = part->tick < QUIET_TICK;
    port_command(port, &(Command){.serial = part->tick});
    return EXPECT(part->heard == series_before(part->tick)) &&
           (!speaks || report(port, 0, error)) && end_step(part, port, error) &&
           (!speaks || report(port, 1, error));
}

static bool perception_step(void *state, Port *port, Error *error)
{
    Part *part = state;
    int others = part->tick == 0 ? 0 : VEHICLES - 1 - !takes_turn(RETIRING, part->tick - 1);
    if (!EXPECT(part->sightings == others) || !EXPECT(part->frames == part->tick + 1) ||
        !EXPECT(part->heard == series_before(part->tick)))
        return false;
    part->sightings = part->last_seen = 0;

    Sighting sighting = {.time = port_time(port), .vehicle = part->vehicle, .trail = 1};
    return port_publish(port, &(Message){MESSAGE_SIGHTINGS, .sightings = {&sighting, 1, 1}},
                        error) &&
           end_step(part, port, error);
}

static bool simulator_step(void *state, Port *port, Error *error)
{
    Conductor *conductor = &((Part *)state)->conductor;
    conductor->board = port_board(port);
    int tick = (int)conductor->tick;
    for (int i = 0; i < VEHICLES; i++) {
        conductor_telemetry(conductor, i, &(Telemetry){.time = time_of(tick), .position.x = i});
        if (!conductor_frame(conductor, i, &(Frame){.time = time_of(tick)}, error))
            return false;
    }
    conductor_call_crew(conductor);
    conductor_call_coordinator(conductor);

    for (int i = 0; i < VEHICLES; i++) {
        Command command;
        if (!EXPECT(conductor_command(conductor, i, &command)) ||
            !EXPECT(command.serial == (takes_turn(i, tick) ? tick : RETIRING_TICK)))
            return false;
    }
    if (conductor_at_end(conductor, INFINITY))
        conductor_finish(conductor);
    else
        conductor_next_tick(conductor);
    return true;
}

static bool play(Port *port, Role role, Service service, Error *error)
{
    Part part = {.role = role, .random = random_create((uint64_t)getpid(), "dawdling", 0)};
    service.state = &part;
    service.dispatch = dispatch;
    bool served = port_serve(port, &service, error);
    random_destroy(part.random);
    conductor_free(&part.conductor);
    return served;
}

static bool play_simulator(Port *port, Error *error)
{
    return play(port, ROLE_SIMULATOR, (Service){.step = simulator_step}, error);
}

static bool play_agent(Port *port, Error *error)
{
    return play(port, ROLE_AGENT, (Service){.step = agent_step}, error);
}

static bool play_perception(Port *port, Error *error)
{
    return play(port, ROLE_PERCEPTION, (Service){.step = perception_step}, error);
}

static void start_member(Board board, Address member)
{
    board_desk(board, member)->presence = PRESENCE_RUNNING;
    pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child > 0)
        return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    fcntl(board.descriptor, F_SETFD, 0);
    execl("/proc/self/exe", role_program(member.role), text_format("--memory=%d", board.descriptor),
          text_format("--index=%d", member.vehicle), NULL);
    _exit(EXIT_FAILURE);
}

static Message brief(void *context, Address member)
{
    (void)context;
    return (Message){MESSAGE_PERCEPTION_BRIEFING,
                     .perception_briefing = {.index = member.vehicle, .fleet_size = VEHICLES}};
}

static Hub *gather(Board *board)
{
    ck_assert(board_create((Census){VEHICLES, 2}, board, NULL));
    for (int i = 0; i < MEMBERS; i++)
        start_member(*board, address_from_number(i));
    board->header->coordinator.presence = PRESENCE_RUNNING;
    Hub *hub = hub_open(*board, (Briefer){NULL, brief});
    ck_assert(hub_gather(hub, NULL));
    return hub;
}

static void dismiss(Hub *hub, Board *board)
{
    ck_assert(hub_stop(hub, NULL));
    for (int i = 0; i < MEMBERS; i++) {
        int status = -1;
        wait(&status);
        ck_assert_int_eq(status, 0);
    }
    hub_close(hub);
    board_close(board);
}

static bool publish(Hub *hub, int number)
{
    return hub_publish(hub, &(Message){MESSAGE_RELEASED, .released = {number, 0, 1}}, NULL);
}

static void send_to_agents(Hub *hub, const Message *message)
{
    for (int i = 0; i < VEHICLES; i++)
        ck_assert(hub_send(hub, (Address){ROLE_AGENT, i}, message, NULL));
}

START_TEST(before_the_launch_each_agent_answers_in_its_own_order)
{
    // An agent has seen the bulletin from before its assignment, and not the one from after it.
    Board board;
    Hub *hub = gather(&board);
    ck_assert(publish(hub, 0));
    send_to_agents(hub, &(Message){.kind = MESSAGE_ASSIGNMENT});
    ck_assert(publish(hub, 1));
    for (int order = 0; order < 2; order++) {
        for (int i = VEHICLES - 1; i >= 0; i--) {
            Message message;
            ck_assert(hub_receive(hub, (Address){ROLE_AGENT, i}, &message, NULL));
            ck_assert_int_eq(message.report.target, order);
            message_free(&message);
        }
    }
    ck_assert_ptr_null(hub_next_turn(hub, NULL));
    dismiss(hub, &board);
}

static void assert_letters(const Turn *turn, int tick)
{
    int index = 0;
    for (int i = 0; i < 2 * VEHICLES; i++) {
        if (!takes_turn(i / 2, tick))
            continue;
        ck_assert_int_lt(index, turn->letters.count);
        const Letter *letter = &turn->letters.items[index++];
        ck_assert(letter->sender.role == ROLE_AGENT && letter->sender.vehicle == i / 2);
        ck_assert(letter->message.report.time == time_of(tick) &&
                  letter->message.report.target == i % 2);
    }
    ck_assert_int_eq(turn->letters.count, index);
}

static const Turn *expect_turn(Hub *hub, int tick)
{
    Error error = {0};
    const Turn *turn = hub_next_turn(hub, &error);
    ck_assert_msg(turn, "%s", error.message);
    ck_assert_double_eq(turn->time, time_of(tick));
    ck_assert(turn->over == (tick == LAST_TICK));
    return turn;
}

START_TEST(in_flight_everyone_sees_exactly_what_is_due)
{
    Board board;
    Hub *hub = gather(&board);
    ck_assert(publish(hub, 0));
    ck_assert(hub_launch(hub, NULL));

    for (int tick = 0; tick < QUIET_TICK; tick++) {
        assert_letters(expect_turn(hub, tick), tick);
        int number = series_before(tick);
        ck_assert(publish(hub, number));
        send_to_agents(hub, &(Message){MESSAGE_VERDICT, .verdict.serial = number + 1});
        ck_assert(publish(hub, number + 2));
    }

    // With nothing to hear, the coordinator is woken only for each batch, and at the end.
    ck_assert_int_eq(expect_turn(hub, TICKS_PER_BATCH)->letters.count, 0);
    hub_end_flight(hub, time_of(LAST_TICK) - TICK / 2);
    ck_assert(!hub_stop(hub, NULL));
    expect_turn(hub, 2 * TICKS_PER_BATCH);
    expect_turn(hub, LAST_TICK);
    dismiss(hub, &board);
}

int main(int argc, char **argv)
{
    static const Program parts[] = {
        {.role = ROLE_SIMULATOR, .run = play_simulator},
        {.role = ROLE_AGENT, .run = play_agent},
        {.role = ROLE_PERCEPTION, .run = play_perception},
    };
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (strcmp(argv[0], role_program(parts[i].role)) == 0)
            return program_main(&parts[i], argc, argv);

    const TTest *const tests[] = {before_the_launch_each_agent_answers_in_its_own_order,
                                  in_flight_everyone_sees_exactly_what_is_due};
    return suite_run("lockstep", tests, COUNT_OF(tests));
}
