#pragma once

#include "core/schedules/schedule.h"

namespace crescendo {

/// Works out what a method will make of its schedule, without any data, for the preview in the form.
class SizeForecast {
public:
    struct Stretch {
        Vector sizes; ///< At its first iteration, one for each of names().
        double work = 0;
        bool usesAllRows = false;
    };

    virtual ~SizeForecast() = default;

    /// Whether the sizes depend on the run, and so cannot be foreseen.
    virtual bool adaptive() const = 0;
    virtual std::vector<std::string> names() const = 0;

    /// Takes `count` entries of the schedule from k on, as if they had one size.
    virtual Stretch advance(std::size_t k, std::size_t count) = 0;
};

/// The part that is the same for all methods with one schedule and one size to show.
class OneSizeForecast : public SizeForecast {
public:
    bool adaptive() const final { return schedule_->adaptive(); }
    std::vector<std::string> names() const final { return {name_}; }

protected:
    OneSizeForecast(const Options& options, std::size_t rows, std::string name)
        : schedule_(makeSchedule(options, "schedule", rows)), rows_(rows), name_(std::move(name)) {}

    Schedule& schedule() { return *schedule_; }
    Stretch stretchOf(std::size_t size, double work) const { return {{real(size)}, work, size == rows_}; }

private:
    std::unique_ptr<Schedule> schedule_;
    std::size_t rows_;
    std::string name_;
};

/// Method::forecast for a class of forecast.
template <class Sizes>
std::unique_ptr<SizeForecast> makeForecast(const Options& options, std::size_t rows) {
    return std::make_unique<Sizes>(options, rows);
}

} // namespace crescendo
