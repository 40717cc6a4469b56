#include "core/run/redraws.h"

#include "core/support/memory.h"
#include "core/support/random.h"

namespace crescendo {

Redraws::Redraws(LoadedCase loaded) : case_(std::move(loaded)), dataBytes_(bytesOf(*case_.dataset)) {}

/// The scheduler takes the runs of one repeat together, and tunings before them, so the latest draws are the
/// ones that others will ask for.
void Redraws::keepForOthers(const std::shared_ptr<const Problem>& problem) {
    const std::scoped_lock lock(mutex_);
    while (!latest_.empty() && dataBytes_ > roomForCaches()) {
        latest_.pop_front();
    }
    latest_.push_back(withClaim(problem, MemoryClaim::Use::Cache, dataBytes_));
}

Redraws::Draw Redraws::draw(Key key, bool withOptimum, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    Slot& slot = slots_[key];
    lock.unlock();
    const std::scoped_lock making(slot.making);
    std::shared_ptr<const Problem> problem = slot.problem.lock();
    if (!problem) {
        slot.problem = problem = case_.redrawn(key.first, key.second, stop);
        keepForOthers(problem);
    }
    if (withOptimum && !slot.optimum) {
        slot.optimum = std::make_shared<const Optimum>(findOptimum(*problem, {stop}));
    }
    return {problem, withOptimum ? slot.optimum : nullptr};
}

Redraws::Draw Redraws::forRepeat(std::size_t repeat, bool withOptimum, const std::stop_token& stop) {
    return draw({deriveSeed(case_.spec.seed, Stream::Redraw, repeat), false}, withOptimum, stop);
}

Redraws::Draw Redraws::forTuning(std::size_t seedIndex, bool withOptimum, const std::stop_token& stop) {
    return draw({deriveSeed(case_.spec.seed, Stream::TuningData, seedIndex), false}, withOptimum, stop);
}

bool Redraws::hasValidationRows() const {
    const Value& share = case_.spec.data["validation_fraction"];
    return share.isNumber() && share.number() > 0;
}

Redraws::Draw Redraws::forValidation(std::optional<std::size_t> seedIndex, const std::stop_token& stop) {
    const std::uint64_t seed = case_.spec.seed;
    return draw({seedIndex ? deriveSeed(seed, Stream::TuningData, *seedIndex) : seed, true}, false, stop);
}

} // namespace crescendo
