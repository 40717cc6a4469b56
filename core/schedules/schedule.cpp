#include "core/schedules/schedule.h"

#include "core/support/text.h"

namespace crescendo {
namespace {

class Constant final : public Schedule {
public:
    Constant(const Options& options, std::size_t rows, bool mayBeZero)
        : Schedule(rows), size_(options.number("size")) {
        if (size_ < 1 && !(mayBeZero && size_ == 0)) {
            options.refuse("size", "comes to " + formatRounded(size_) + ", but must be at least 1");
        }
    }

private:
    double exactSize(std::size_t /*k*/, std::size_t /*taken*/) override {
        holdUntil(infinity);
        return size_;
    }
    double size_;
};

class Linear final : public Schedule {
public:
    Linear(const Options& options, std::size_t rows) : Schedule(rows), rate_(options.number("rate")) {}

    /// ⌈rk⌉, which is the size one iteration earlier.
    std::size_t resampled(std::size_t k, std::size_t taken) override {
        const std::size_t now = size(k, taken);
        return k == lastComputed_ ? sizeBefore_ : now;
    }

private:
    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        lastComputed_ = k;
        sizeBefore_ = previous();
        const double size = rate_ * real(k + 1);
        holdUntil(size >= real(rows()) ? infinity : ceiling(size) / rate_ - 2);
        return size;
    }
    double rate_;
    std::size_t lastComputed_ = 0;
    std::size_t sizeBefore_ = 0;
};

class Exponential final : public Schedule {
public:
    Exponential(const Options& options, std::size_t rows)
        : Schedule(rows),
          logRate_(std::log(options.number("rate"))),
          logGrowth_(std::log1p(options.number("rate"))) {}

private:
    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        if (k == 0) {
            return 1;
        }
        const double size = std::exp(logRate_ + real(k - 1) * logGrowth_);
        holdUntil(size >= real(rows()) ? infinity : (std::log(ceiling(size)) - logRate_) / logGrowth_);
        return size;
    }
    double logRate_;
    double logGrowth_;
};

class Recurrence final : public Schedule {
public:
    Recurrence(const Options& options, std::size_t rows)
        : Schedule(rows),
          start_(options.number("start")),
          factor_(options.number("factor")),
          add_(options.number("add")) {}

private:
    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        return k == 0 ? start_ : factor_ * real(previous()) + add_;
    }
    double start_;
    double factor_;
    double add_;
};

class ErrorBound final : public Schedule {
public:
    ErrorBound(const Options& options, std::size_t rows)
        : Schedule(rows), rate_(options.number("rate")), expected_(options.is("bound", "expected")) {}

private:
    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        const double n = real(rows());
        return std::max(1.0, expected_ ? n / (1 + (n - 1) * std::pow(rate_, real(k)))
                                       : n * (1 - std::pow(rate_, real(k) / 2)));
    }
    double rate_;
    bool expected_;
};

class NormTest final : public Schedule {
public:
    NormTest(const Options& options, std::size_t rows)
        : Schedule(rows), theta_(options.number("theta")), needed_(options.number("start")) {}

    bool adaptive() const override { return true; }
    void observe(const BatchSpread& spread) override {
        const double needed = spread.variance / (theta_ * theta_ * spread.squaredNorm);
        needed_ = needed > needed_ ? needed : needed_; // 0/0 keeps the size.
    }

private:
    double exactSize(std::size_t /*k*/, std::size_t /*taken*/) override { return needed_; }
    double theta_;
    double needed_;
};

class Formula final : public Schedule {
public:
    Formula(const Options& options, std::size_t rows, bool mayBeZero)
        : Schedule(rows),
          options_(options),
          expression_(options.value("size").toPlainText(), {"k", "t", "previous"}),
          least_(mayBeZero ? 0 : 1) {
        expression_.bindConstants(options.constants());
    }

private:
    double exactSize(std::size_t k, std::size_t taken) override {
        const double size = expression_.evaluate({real(k), real(taken), real(previous())});
        if (!(ceiling(size) >= least_)) {
            options_.refuse("size", "comes to " + formatRounded(size) + " at k = " + std::to_string(k) +
                                        ", but a size must be at least " + formatExact(least_));
        }
        return std::max(size, 0.0);
    }
    Options options_;
    Expression expression_;
    double least_;
};

class Points final : public Schedule {
public:
    Points(const Options& options, std::size_t rows) : Schedule(rows) {
        for (const Value& point : options.value("points").list()) {
            points_.push_back({point.list()[0].number(), point.list()[1].number()});
        }
    }

private:
    struct Point {
        double k;
        double size;
    };

    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        const auto after = std::ranges::upper_bound(points_, real(k), {}, &Point::k);
        if (after == points_.begin() || after == points_.end()) {
            holdUntil(after == points_.end() ? infinity : after->k);
            return after == points_.end() ? points_.back().size : after->size;
        }
        const Point& before = *std::prev(after);
        return before.size *
               std::pow(after->size / before.size, (real(k) - before.k) / (after->k - before.k));
    }
    std::vector<Point> points_;
};

} // namespace

std::unique_ptr<Schedule> makeSchedule(const Options& owner, std::string_view key, std::size_t rows) {
    const Options options = scheduleOptions(owner, key);
    const std::string& kind = options.text("kind");
    if (const std::string& growth = findScheduleKind(kind)->growth.key;
        !growth.empty() && options.is(growth, "tune")) {
        options.refuse(growth, "is found by tuning, so the sizes are not known beforehand");
    }
    if (kind == "constant") {
        return std::make_unique<Constant>(options, rows, key == "resample");
    }
    if (kind == "linear") {
        return std::make_unique<Linear>(options, rows);
    }
    if (kind == "exponential") {
        return std::make_unique<Exponential>(options, rows);
    }
    if (kind == "recurrence") {
        return std::make_unique<Recurrence>(options, rows);
    }
    if (kind == "error-bound") {
        return std::make_unique<ErrorBound>(options, rows);
    }
    if (kind == "norm-test") {
        return std::make_unique<NormTest>(options, rows);
    }
    if (kind == "formula") {
        return std::make_unique<Formula>(options, rows, key == "resample");
    }
    return std::make_unique<Points>(options, rows);
}

} // namespace crescendo
