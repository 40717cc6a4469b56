#pragma once

#include "core/settings/options.h"

#include <algorithm>

namespace crescendo {

/// What an adaptive schedule learns from a batch.
struct BatchSpread {
    double variance = 0;                   ///< The sample variance of its gradients, summed over coordinates.
    double squaredNorm = 0;                ///< Of g, their mean plus λw.
    double varianceAlongMean = notANumber; ///< The sample variance of gᵢᵀg, if the schedule needs it.
};

/// The sizes q₀, q₁, … of a method's batches, none above n.
class Schedule {
public:
    explicit Schedule(std::size_t rows) : rows_(rows) {}
    virtual ~Schedule() = default;

    /// Where a run stands at the start of an iteration. Neither k nor the work ever falls.
    struct Position {
        std::size_t k = 0;
        std::size_t taken = 0; ///< Rows taken so far.
        double passes = 0;     ///< The work so far.
    };

    /// qₖ.
    std::size_t size(const Position& position) {
        if (position.k >= holdsUntil_ && position.passes >= holdsUntilPasses_) {
            moveTo(position);
        }
        return size_;
    }

    /// What EGR resamples at that iteration if it has no schedule for that.
    virtual std::size_t resampled(const Position& position) { return size(position); }

    /// Whether the sizes follow the work alone. They then count all rows that an iteration uses.
    virtual bool goesByPasses() const { return false; }

    /// An adaptive schedule must be shown each batch.
    virtual bool adaptive() const { return false; }
    /// Whether it needs the rows' gradients one by one, which takes longer.
    virtual bool needsInnerProducts() const { return false; }
    virtual void observe(const BatchSpread& /*spread*/) {}

protected:
    /// qₖ before rounding up. Called with every k in turn, unless holdUntil() skips some or it goes by
    /// passes.
    virtual double exactSize(const Position& position) = 0;

    /// Promises that the size just given stays the same before iteration k, which spares computing it.
    void holdUntil(double k) {
        holdsUntil_ = std::max(holdsUntil_, static_cast<std::size_t>(std::clamp(k, 0.0, 1e18)));
    }

    void holdUntilPasses(double passes) { holdsUntilPasses_ = passes; }

    std::size_t rows() const { return rows_; }
    std::size_t previous() const { return size_; }

private:
    void moveTo(const Position& position) {
        if (goesByPasses()) {
            size_ = ceilingAtMost(exactSize(position), rows_);
            return;
        }
        while (position.k >= holdsUntil_) {
            size_ = ceilingAtMost(exactSize({holdsUntil_++, position.taken, position.passes}), rows_);
        }
    }

    std::size_t rows_;
    std::size_t size_ = 0;
    std::size_t holdsUntil_ = 0;
    double holdsUntilPasses_ = 0;
};

/// What a schedule is made from.
struct ScheduleSetup {
    const Options& options;
    std::size_t rows = 0;
    bool mayBeZero = false;
};

template <class Sizes>
std::unique_ptr<Schedule> makeScheduleOf(const ScheduleSetup& setup) {
    return std::make_unique<Sizes>(setup);
}

/// Each kind is one file in this folder, and is listed in schedule.cpp.
struct ScheduleKind {
    /// The one number that says how fast the sizes grow, for whoever tunes or varies it.
    struct Growth {
        std::string key;  ///< Empty if the kind has no such number.
        double usual = 0; ///< Where a search starts.

        /// The value at that multiple of its effect. Stored heat maps are labelled by this, so it must not
        /// change.
        double (*scaled)(double value, double scale) = nullptr;
    };

    std::string name;
    std::string formula;
    std::string summary;
    Parameters parameters; ///< In the list, the first is "kind".
    Settings example;      ///< A sensible start for someone who has just picked this kind.
    Growth growth;
    std::unique_ptr<Schedule> (*make)(const ScheduleSetup& setup) = nullptr;
};

const std::vector<ScheduleKind>& scheduleKinds();
const ScheduleKind* findScheduleKind(std::string_view name);

/// The settings of the schedule under `key`, checked. Sizes may be 0 only under the key "resample".
Options scheduleOptions(const Options& owner, std::string_view key);

/// The schedule under `key`, for a problem of that many rows. A growth that is still "tune" is refused.
std::unique_ptr<Schedule> makeSchedule(const Options& owner, std::string_view key, std::size_t rows);

/// The same, but null if the owner has no such key or no value for it.
std::unique_ptr<Schedule> scheduleIfAny(const Options& owner, std::string_view key, std::size_t rows);

} // namespace crescendo
