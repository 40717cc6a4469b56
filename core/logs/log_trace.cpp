#include "core/logs/log_trace.h"

#include "core/logs/log_names.h"
#include "core/support/memory.h"

#include <algorithm>
#include <map>
#include <utility>

namespace crescendo {

namespace {

/// A run beyond this has diverged, and the squares that a test takes of its values would overflow.
constexpr double largestValue = 1e100;

struct Entry : LogRecord {
    double began = notANumber; ///< That of its log.
    bool isReplaced = false;
};

/// The steps from logs to a trace, in the order in which run() takes them.
class Tracer {
public:
    explicit Tracer(std::span<const Log* const> logs) {
        std::size_t count = 0;
        for (const Log* log : logs) {
            count += log->records.size();
        }
        requireMemory(real(count) * real(sizeof(Entry) + sizeof(Checkpoint)), "the logs");
        entries_.reserve(count);
        std::ranges::for_each(logs, [this](const Log* log) { append(*log); });
    }

    LogTrace run() && {
        const auto hasTime = [](const Entry& entry) { return !std::isnan(entry.time); };
        if (std::ranges::all_of(entries_, hasTime) && !std::ranges::is_sorted(entries_, {}, &Entry::time)) {
            std::ranges::stable_sort(entries_, {}, &Entry::time);
        }
        replaceEarlierTries();
        countSeconds();
        for (std::size_t metric = 0; metric < kept_.size(); ++metric) {
            markDivergence(metric);
        }
        gatherCheckpoints();
        return std::move(trace_);
    }

private:
    /// Within one file the order of writing holds, even if the clock was set back.
    void append(const Log& log) {
        std::vector<std::uint32_t> metrics;
        for (const std::string& name : log.metrics) {
            const auto [known, isNew] =
                positions_.try_emplace(name, static_cast<std::uint32_t>(positions_.size()));
            metrics.push_back(known->second);
            if (isNew) {
                trace_.metrics.push_back(name);
            }
        }
        double latest = notANumber;
        for (const LogRecord& record : log.records) {
            Entry& entry = entries_.emplace_back(Entry{record, log.began});
            entry.metric = metrics.at(record.metric);
            if (!std::isnan(entry.time)) {
                entry.time = latest = std::fmax(latest, entry.time);
            }
        }
    }

    void replaceEarlierTries() {
        kept_.resize(trace_.metrics.size());
        std::pair<std::size_t, std::size_t> lost;
        for (std::size_t e = 0; e < entries_.size(); ++e) {
            const double position = entries_[e].position();
            std::vector<std::size_t>& kept = kept_[entries_[e].metric];
            const bool goesBack = !kept.empty() && entries_[kept.back()].position() > position;
            while (!kept.empty() && entries_[kept.back()].position() >= position) {
                entries_[kept.back()].isReplaced = true;
                if (goesBack) {
                    ++trace_.replaced;
                    trace_.resumedAt = std::fmin(trace_.resumedAt, position);
                    lost = {kept.back(), e};
                }
                kept.pop_back();
            }
            kept.push_back(e);
        }
        dropStaleValues(lost.first, lost.second);
    }

    /// A metric that is seldom logged may not have come again since the run was last resumed. What it got in
    /// the lost work goes too.
    void dropStaleValues(std::size_t firstLost, std::size_t resumption) {
        for (std::vector<std::size_t>& kept : kept_) {
            while (!kept.empty() && kept.back() > firstLost && kept.back() < resumption &&
                   entries_[kept.back()].position() > entries_[resumption].position() &&
                   entries_[kept.back()].time < entries_[resumption].began) {
                entries_[kept.back()].isReplaced = true;
                ++trace_.replaced;
                kept.pop_back();
            }
        }
    }

    void countSeconds() {
        double seconds = 0;
        double clock = notANumber;
        bool followsLostWork = false;
        for (Entry& entry : entries_) {
            if (std::isnan(entry.began) || std::isnan(entry.time)) {
                continue;
            }
            // If it went on in the same file, there is no telling when the pause ended.
            const bool followsPause = followsLostWork && entry.began < clock;
            if (!entry.isReplaced && !followsPause) {
                seconds += std::max(entry.time - std::fmax(clock, entry.began), 0.0);
            }
            followsLostWork = entry.isReplaced && entry.position() >= trace_.resumedAt;
            clock = std::exchange(entry.time, seconds);
        }
    }

    /// Some loops write NaN whenever they do not evaluate, so NaNs at the end count only if there are more of
    /// them in a row than ever before.
    void markDivergence(std::size_t metric) {
        const std::vector<std::size_t>& kept = kept_[metric];
        std::size_t inRow = 0;
        std::size_t mostInRow = 0;
        bool blewUp = false;
        for (const std::size_t e : kept) {
            double& value = entries_[e].value;
            if (std::abs(value) <= largestValue) {
                mostInRow = std::max(mostInRow, std::exchange(inRow, 0));
                blewUp = false;
            } else {
                ++inRow;
                blewUp = !std::isnan(std::exchange(value, notANumber)) || blewUp;
            }
        }
        if (blewUp || inRow > mostInRow) {
            const bool rises = isHigherBetter(trace_.metrics[metric]).value_or(false);
            entries_[kept[kept.size() - inRow]].value = rises ? -infinity : infinity;
        }
    }

    /// Neighbours at one step make one checkpoint, as Lightning's alternating rows do.
    void gatherCheckpoints() {
        const Entry* previous = nullptr;
        for (const Entry& entry : entries_) {
            if (entry.isReplaced) {
                continue;
            }
            if (previous == nullptr || previous->position() != entry.position() ||
                std::isnan(previous->step) != std::isnan(entry.step)) {
                trace_.checkpoints.emplace_back();
            }
            previous = &entry;
            Checkpoint& checkpoint = trace_.checkpoints.back();
            checkpoint[Quantity::Iteration] = entry.step;
            checkpoint[Quantity::Passes] = std::fmax(checkpoint[Quantity::Passes], entry.epoch);
            checkpoint[Quantity::Gradients] = std::fmax(checkpoint[Quantity::Gradients], entry.examples);
            checkpoint[Quantity::Seconds] = std::fmax(checkpoint[Quantity::Seconds], entry.time);
            if (!std::isnan(entry.value)) {
                checkpoint.reported.emplace_back(trace_.metrics[entry.metric], entry.value);
            }
        }
    }

    std::vector<Entry> entries_;
    std::map<std::string, std::uint32_t> positions_; ///< Of the metrics in the trace.
    std::vector<std::vector<std::size_t>> kept_;     ///< For each metric, its entries that are not replaced.
    LogTrace trace_;
};

} // namespace

LogTrace traceOf(std::span<const Log* const> logs) {
    return Tracer(logs).run();
}

} // namespace crescendo
