#pragma once

#include "core/data/dataset.h"
#include "core/methods/catalogue.h"

// The problems written out as their formulas, with dense loops and none of the product's code.
namespace crescendo::test {

// Plain vector arithmetic, so that formulas read as they are printed.
Vector operator+(Vector a, const Vector& b);
Vector operator-(Vector a, const Vector& b);
Vector operator*(double factor, Vector a);
double dot(const Vector& a, const Vector& b);
double norm(const Vector& a);

struct ToySpec {
    std::string loss = "logistic";
    std::size_t rows = 40;
    std::size_t features = 11;
    double density = 1;
    bool sparse = false;
    double l2 = 0.1;
    double l1 = 0;
    bool intercept = false;
    std::uint64_t seed = 1;
};

/// A small random problem, both as the product has it and literally.
class Toy {
public:
    explicit Toy(const ToySpec& spec, const Settings& more = {});

    const ToySpec& spec() const { return spec_; }
    const Problem& problem() const { return *problem_; }
    std::shared_ptr<const Dataset> data() const { return data_; }
    std::size_t rows() const { return spec_.rows; }
    Vector zeros() const { return Vector((spec_.features + (spec_.intercept ? 1 : 0)) * classes_); }
    Vector randomWeights(std::uint64_t seed) const;

    std::size_t classes() const { return classes_; }

    /// Of a row's scores.
    double lossAt(std::size_t i, const Vector& z) const;
    double rowLoss(std::size_t i, const Vector& w) const;
    Vector rowGradient(std::size_t i, const Vector& w) const;
    Vector meanGradient(RowSpan rows, const Vector& w) const;

    /// λw, with zeros for the intercept.
    Vector ridge(const Vector& w) const;
    double penalty(const Vector& w) const;
    double objective(const Vector& w) const;

    /// Of the smooth part.
    Vector gradient(const Vector& w) const;

    /// prox(w − α·direction).
    Vector step(const Vector& w, const Vector& direction, double alpha) const;

    /// The minimiser of α(ℓᵢ(u) + λ‖u‖²/2) + ‖u − z‖²/2, by bisection.
    Vector rowProx(std::size_t i, double alpha, const Vector& z) const;
    double smoothness() const;
    double rowSmoothness(std::size_t i) const;

    /// npᵢ under importance sampling.
    double importance(std::size_t i) const;

private:
    Vector scores(std::size_t i, const Vector& w) const;

    ToySpec spec_;
    std::size_t classes_;
    std::vector<Vector> rows_; ///< With a last 1 where there is an intercept.
    Vector labels_;
    std::shared_ptr<Dataset> data_;
    std::shared_ptr<const Problem> problem_;
};

struct LogLine {
    bool anchor = false;
    std::vector<RowIndex> rows;
    bool operator==(const LogLine&) const = default;
};

/// The passes that the step schedules of a Trial are spread over.
inline constexpr double trialBudget = 5;

/// A solver of the catalogue on a toy, with its rows logged.
class Trial : public SampleLog {
public:
    Trial(const Problem& problem, const Settings& run, std::uint64_t seed = 1, Vector steps = {});

    void write(std::string_view role, RowSpan rows) override {
        log.push_back({role == "anchor", {rows.begin(), rows.end()}});
    }
    Trial& runTo(const Limit& limit);
    Trial& runPasses(double passes) { return runTo({.gradients = std::llround(passes * rows_)}); }
    Trial& stepOnce() { return runTo({.iterations = solver->progress().iterations + 1}); }
    Vector weights() const { return solver->weights(0); }

    MethodPlan plan;
    std::vector<LogLine> log;
    std::unique_ptr<Solver> solver;

private:
    double rows_;
};

/// The keys of a [[run]] table, parted by semicolons.
Settings runFrom(std::string keys);

} // namespace crescendo::test
