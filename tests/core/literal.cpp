#include "tests/core/literal.h"

#include "core/data/classes.h"
#include "core/data/matrix_builder.h"
#include "core/experiment/experiment_file.h"
#include "core/problems/models/make_problem.h"
#include "core/support/random.h"

#include <map>
#include <numeric>

namespace crescendo::test {

Vector operator+(Vector a, const Vector& b) {
    std::ranges::transform(a, b, a.begin(), std::plus());
    return a;
}

Vector operator-(Vector a, const Vector& b) {
    std::ranges::transform(a, b, a.begin(), std::minus());
    return a;
}

Vector operator*(double factor, Vector a) {
    std::ranges::transform(a, a.begin(), [factor](double entry) { return factor * entry; });
    return a;
}

double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double norm(const Vector& a) {
    return std::sqrt(dot(a, a));
}

namespace {

/// A loss of one score z and a label b.
struct LiteralLoss {
    bool regression;
    double curvature;
    double (*value)(double z, double b);
    double (*slope)(double z, double b);
};

const LiteralLoss& literalLoss(const std::string& name) {
    static const std::map<std::string, LiteralLoss> losses{
        {"logistic",
         {false, 0.25, [](double z, double b) { return std::log1p(std::exp(-b * z)); },
          [](double z, double b) { return -b / (1 + std::exp(b * z)); }}},
        {"squared",
         {true, 1, [](double z, double b) { return 0.5 * std::pow(z - b, 2); },
          [](double z, double b) { return z - b; }}},
        {"huber",
         {true, 1,
          [](double z, double b) {
              return std::abs(z - b) <= 1 ? 0.5 * std::pow(z - b, 2) : std::abs(z - b) - 0.5;
          },
          [](double z, double b) { return std::abs(z - b) <= 1 ? z - b : std::copysign(1, z - b); }}},
        {"squared-hinge",
         {false, 1, [](double z, double b) { return b * z < 1 ? 0.5 * std::pow(1 - b * z, 2) : 0; },
          [](double z, double b) { return b * z < 1 ? z - b : 0; }}},
    };
    return losses.at(name);
}

} // namespace

Toy::Toy(const ToySpec& spec, const Settings& more)
    : spec_(spec), classes_(spec.loss == "multinomial" ? 3 : 1), data_(std::make_shared<Dataset>()) {
    Random random(spec.seed, Stream::Rows);
    MatrixBuilder builder(spec.features, false);
    for (std::size_t i = 0; i < spec.rows; ++i) {
        labels_.push_back(classes_ == 1 && literalLoss(spec.loss).regression
                              ? random.normal()
                              : (classes_ > 1 ? real(i % 3) : (i % 2 == 0 ? 1.0 : -1.0)));
        Vector& row = rows_.emplace_back();
        for (std::size_t j = 0; j < spec.features; ++j) {
            const double signal = j % 3 == 0 ? 0.3 * labels_.back() : 0;
            row.push_back(random.uniform() < spec.density ? 0.5 * random.normal() + signal : 0);
            builder.add(j, row.back());
        }
        builder.endRow();
        row.resize(row.size() + (spec.intercept ? 1 : 0), 1.0);
    }
    data_->name = "toy";
    data_->train = {builder.finish(), labels_};
    if (!spec.sparse) {
        data_->train.matrix.makeDense();
    }
    findClasses(*data_, {});
    Settings settings{{"loss", spec.loss}, {"l2", spec.l2}, {"l1", spec.l1}, {"intercept", spec.intercept}};
    for (const auto& [key, value] : more.entries()) {
        settings.set(key, value);
    }
    problem_ = makeProblem(data_, settings);
}

Vector Toy::randomWeights(std::uint64_t seed) const {
    Random random(seed, Stream::Probe);
    Vector w = zeros();
    std::ranges::generate(w, [&] { return random.normal(); });
    return w;
}

Vector Toy::scores(std::size_t i, const Vector& w) const {
    Vector z(classes_);
    for (std::size_t k = 0; k < w.size(); ++k) {
        z[k % classes_] += rows_[i][k / classes_] * w[k];
    }
    return z;
}

double Toy::rowLoss(std::size_t i, const Vector& w) const {
    return lossAt(i, scores(i, w));
}

double Toy::lossAt(std::size_t i, const Vector& z) const {
    if (classes_ > 1) {
        return std::log(std::exp(z[0]) + std::exp(z[1]) + std::exp(z[2])) - z[i % 3];
    }
    return literalLoss(spec_.loss).value(z[0], labels_[i]);
}

Vector Toy::rowGradient(std::size_t i, const Vector& w) const {
    const Vector z = scores(i, w);
    Vector slopes;
    if (classes_ == 1) {
        slopes = {literalLoss(spec_.loss).slope(z[0], labels_[i])};
    } else {
        slopes = {std::exp(z[0]), std::exp(z[1]), std::exp(z[2])};
        slopes = 1 / (slopes[0] + slopes[1] + slopes[2]) * slopes;
        slopes[i % 3] -= 1;
    }
    Vector gradient(w.size());
    for (std::size_t k = 0; k < w.size(); ++k) {
        gradient[k] = rows_[i][k / classes_] * slopes[k % classes_];
    }
    return gradient;
}

Vector Toy::meanGradient(RowSpan rows, const Vector& w) const {
    Vector sum = zeros();
    for (const RowIndex i : rows) {
        sum = sum + rowGradient(i, w);
    }
    return 1 / real(rows.size()) * sum;
}

Vector Toy::ridge(const Vector& w) const {
    Vector result = spec_.l2 * w;
    result.resize(spec_.features * classes_);
    result.resize(w.size());
    return result;
}

double Toy::penalty(const Vector& w) const {
    double sum = 0;
    for (std::size_t k = 0; k < spec_.features * classes_; ++k) {
        sum += spec_.l2 / 2 * w[k] * w[k] + spec_.l1 * std::abs(w[k]);
    }
    return sum;
}

double Toy::objective(const Vector& w) const {
    double sum = 0;
    for (std::size_t i = 0; i < rows(); ++i) {
        sum += rowLoss(i, w);
    }
    return sum / real(rows()) + penalty(w);
}

Vector Toy::gradient(const Vector& w) const {
    return meanGradient(problem_->allRows(), w) + ridge(w);
}

Vector Toy::step(const Vector& w, const Vector& direction, double alpha) const {
    Vector next = w - alpha * direction;
    for (std::size_t k = 0; k < spec_.features * classes_; ++k) {
        next[k] = std::copysign(std::max(std::abs(next[k]) - alpha * spec_.l1, 0.0), next[k]);
    }
    return next;
}

Vector Toy::rowProx(std::size_t i, double alpha, const Vector& z) const {
    // Where the gradient vanishes, if the loss has the slope s there.
    const auto pointFor = [&](double s) {
        Vector u = z - alpha * s * rows_[i];
        for (std::size_t j = 0; j < spec_.features; ++j) {
            u[j] /= 1 + alpha * spec_.l2;
        }
        return u;
    };
    double low = -1e4;
    double high = 1e4;
    for (int halving = 0; halving < 75; ++halving) {
        const double s = (low + high) / 2;
        (literalLoss(spec_.loss).slope(dot(rows_[i], pointFor(s)), labels_[i]) > s ? low : high) = s;
    }
    return pointFor(low);
}

double Toy::rowSmoothness(std::size_t i) const {
    return dot(rows_[i], rows_[i]) * (classes_ > 1 ? 0.5 : literalLoss(spec_.loss).curvature) + spec_.l2;
}

double Toy::smoothness() const {
    double largest = 0;
    for (std::size_t i = 0; i < rows(); ++i) {
        largest = std::max(largest, rowSmoothness(i));
    }
    return largest;
}

double Toy::importance(std::size_t i) const {
    double sum = 0;
    for (std::size_t j = 0; j < rows(); ++j) {
        sum += rowSmoothness(j);
    }
    return real(rows()) * (1 / real(rows()) + rowSmoothness(i) / sum) / 2;
}

Trial::Trial(const Problem& problem, const Settings& run, std::uint64_t seed, Vector steps)
    : plan(planRun(problem, run, {"run", 0})),
      solver(plan.start({.seed = seed,
                         .steps = std::move(steps),
                         .log = this,
                         .countsDistinctRows = true,
                         .budget = {.gradients = std::llround(trialBudget * real(problem.rows()))}})),
      rows_(real(problem.rows())) {}

Trial& Trial::runTo(const Limit& limit) {
    while (!limit.reachedBy(solver->progress()) && !solver->stopReason()) {
        solver->advance(limit);
    }
    return *this;
}

Settings runFrom(std::string keys) {
    std::ranges::replace(keys, ';', '\n');
    return parseExperiment("[data]\ngenerator = 'line'\n[[run]]\n" + keys, "test", {}).experiment.runs.at(0);
}

} // namespace crescendo::test
