#include "core/run/redraws.h"

#include "core/data/loading/load.h"
#include "core/problems/models/make_problem.h"
#include "core/support/memory.h"
#include "core/support/random.h"

#include <atomic>

namespace crescendo {
namespace {

/// For all cases together, since each may be large.
std::atomic<double>& bytesKept() {
    static std::atomic<double> bytes = 0;
    return bytes;
}

/// The problem again, counted for as long as that pointer lives; null if too much is kept already.
std::shared_ptr<const Problem> keptIfRoom(const std::shared_ptr<const Problem>& problem, double bytes) {
    if (bytesKept() + bytes > real(memoryLimit()) / 8) {
        return nullptr;
    }
    bytesKept() += bytes;
    return {problem.get(), [problem, bytes](const Problem*) { bytesKept() -= bytes; }};
}

} // namespace

Redraws::Draw Redraws::forRepeat(std::size_t repeat, bool withOptimum, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    Slot& slot = slots_[repeat];
    lock.unlock();
    const std::scoped_lock making(slot.making);
    std::shared_ptr<const Problem> problem = slot.problem.lock();
    if (!problem) {
        const std::shared_ptr<const Dataset> data =
            loadDataset(spec_.data, deriveSeed(spec_.seed, Stream::Redraw, repeat), {stop});
        slot.problem = problem = makeProblem(data, spec_.problem, stop);
        slot.kept = keptIfRoom(problem, real(data->train.matrix.bytes() + data->test.matrix.bytes()));
    }
    if (withOptimum && !slot.optimum) {
        slot.optimum = std::make_shared<const Optimum>(findOptimum(*problem, {stop}));
    }
    return {problem, withOptimum ? slot.optimum : nullptr};
}

void fillGaps(RunResult& run, const Optimum& optimum) {
    const Reference own{optimum.value, optimum.testLoss};
    for (Checkpoint& checkpoint : run.trace) {
        for (const Quantity gap : {Quantity::Gap, Quantity::BestGap, Quantity::TestGap}) {
            checkpoint[gap] = own.value(checkpoint, gap);
        }
    }
}

} // namespace crescendo
