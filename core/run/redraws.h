#pragma once

#include "core/problems/optimum/optimum.h"
#include "core/run/loading.h"

#include <deque>
#include <map>
#include <mutex>

namespace crescendo {

/// The further problems of a case under `vary = "data"`: one for each repeat after the first, and one for
/// each tuning seed. All runs get the same, so that they stay paired. Any thread may ask for one, and waits
/// if another is making it.
class Redraws {
public:
    struct Draw {
        std::shared_ptr<const Problem> problem;
        std::shared_ptr<const Optimum> optimum; ///< Null unless it was asked for.
    };

    explicit Redraws(LoadedCase loaded);

    Draw forRepeat(std::size_t repeat, bool withOptimum, const std::stop_token& stop);
    Draw forTuning(std::size_t seedIndex, bool withOptimum, const std::stop_token& stop);

    bool hasValidationRows() const;

    /// With the validation rows as its test rows: the data of that tuning seed, or else those of the case.
    Draw forValidation(std::optional<std::size_t> seedIndex, const std::stop_token& stop);

    /// What one draw takes.
    double bytes() const { return dataBytes_; }

private:
    struct Slot {
        std::mutex making;
        std::weak_ptr<const Problem> problem;
        std::shared_ptr<const Optimum> optimum;
    };

    /// The seed, and whether it tests on the validation rows.
    using Key = std::pair<std::uint64_t, bool>;

    Draw draw(Key key, bool withOptimum, const std::stop_token& stop);
    void keepForOthers(const std::shared_ptr<const Problem>& problem);

    LoadedCase case_;
    double dataBytes_;
    std::mutex mutex_;
    std::map<Key, Slot> slots_;
    std::deque<std::shared_ptr<const Problem>> latest_; ///< Earlier ones are made again if they are needed.
};

} // namespace crescendo
