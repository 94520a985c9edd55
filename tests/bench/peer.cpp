#include "peer.h"

#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <chrono>
#include <cmath>

namespace
{

namespace ob = ompl::base;
namespace og = ompl::geometric;

constexpr double CONNECT_LIMIT = 10; // s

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

} // namespace

void peer_prepare()
{
    ompl::msg::noOutputHandler();
    ompl::RNG::setSeed(1);
}

PeerAnswer peer_connect(const PeerQuery *query)
{
    return solve<og::RRTConnect>(*query, CONNECT_LIMIT);
}

PeerAnswer peer_star(const PeerQuery *query, double seconds)
{
    return solve<og::RRTstar>(*query, seconds);
}
