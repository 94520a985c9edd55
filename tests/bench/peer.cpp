#include "peer.h"

#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <chrono>
#include <cmath>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

namespace
{

namespace ob = ompl::base;
namespace og = ompl::geometric;

constexpr double CONNECT_LIMIT = 10; // s
constexpr int SEEDS = 20;

bool is_free(const PeerQuery &query, const ob::State *state)
{
    const auto *pose = state->as<ob::SE2StateSpace::StateType>();
    double column = (pose->getX() - query.corner[0]) / query.cell;
    double row = (pose->getY() - query.corner[1]) / query.cell;
    return column >= 0 && column < query.columns && row >= 0 && row < query.rows &&
           !query.blocked[static_cast<int>(row) * query.columns + static_cast<int>(column)];
}

ob::ScopedState<> state_of(const ob::StateSpacePtr &space, const double *pose)
{
    ob::ScopedState<> state(space);
    state[0] = pose[0];
    state[1] = pose[1];
    state[2] = pose[2];
    state.enforceBounds();
    return state;
}

template <typename Planner> PeerAnswer solve(const PeerQuery &query, double limit)
{
    auto space = std::make_shared<ob::DubinsStateSpace>(query.radius);
    ob::RealVectorBounds bounds(2);
    bounds.low = {query.corner[0], query.corner[1]};
    bounds.high = {query.corner[0] + query.columns * query.cell,
                   query.corner[1] + query.rows * query.cell};
    space->setBounds(bounds);

    og::SimpleSetup setup(space);
    const ob::SpaceInformationPtr &information = setup.getSpaceInformation();
    setup.setStateValidityChecker(
        [&query](const ob::State *state) { return is_free(query, state); });
    information->setStateValidityCheckingResolution(query.cell / space->getMaximumExtent());
    setup.setStartAndGoalStates(state_of(space, query.start), state_of(space, query.goal));
    setup.setPlanner(std::make_shared<Planner>(information));
    setup.setup();

    auto start = std::chrono::steady_clock::now();
    setup.solve(ob::timedPlannerTerminationCondition(limit));
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    bool solved = setup.haveExactSolutionPath();
    return {solved, solved ? setup.getSolutionPath().length() : NAN, elapsed.count()};
}

// OMPL 1.5 fails an assertion on some pairs of poses. So it runs in a process of its own, and gets
// another seed if that dies.
template <typename Planner> PeerAnswer solve_apart(const PeerQuery &query, double limit)
{
    PeerAnswer answer = {false, NAN, limit};
    void *memory =
        mmap(nullptr, sizeof answer, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return answer;
    auto *shared = new (memory) PeerAnswer(answer);

    int status = 1;
    for (int seed = 1; seed <= SEEDS && status != 0; seed++) {
        pid_t child = fork();
        if (child == 0) {
            ompl::msg::noOutputHandler();
            ompl::RNG::setSeed(seed);
            *shared = solve<Planner>(query, limit);
            _exit(0);
        }
        if (child > 0)
            waitpid(child, &status, 0);
    }
    answer = *shared;
    munmap(memory, sizeof answer);
    return answer;
}

} // namespace

PeerAnswer peer_connect(const PeerQuery *query)
{
    return solve_apart<og::RRTConnect>(*query, CONNECT_LIMIT);
}

PeerAnswer peer_star(const PeerQuery *query, double seconds)
{
    return solve_apart<og::RRTstar>(*query, seconds);
}
