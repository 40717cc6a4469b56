#include "core/problems/models/linear_problem.h"

#include "core/kernels/implicit_slope.h"
#include "core/problems/models/linear_curvature.h"
#include "core/problems/models/linear_pass.h"
#include "core/problems/models/spectrum.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

using TableUse = LinearPass::TableUse;

/// With this many features, iterates side by side would take more memory and cache than they save time.
bool measuresAlone(std::size_t features) {
    return features > 200'000;
}

/// Iterates go through the data side by side, as the columns of a wide model, so that each row is loaded
/// once.
std::size_t iteratesTogether(const kernels::Model& model) {
    if (!model.hasClasses()) {
        return measuresAlone(model.features) ? 1 : 2 * kernels::padding;
    }
    // The weights must stay in the second-level cache. Sparse rows are small beside the weights that they
    // touch.
    constexpr std::size_t cachedWeights = 100'000;
    constexpr std::size_t mostColumns = 15 * kernels::padding;
    const std::size_t columns = std::min(mostColumns, cachedWeights / (model.features + 1));
    return model.sparse() ? 1 : std::max<std::size_t>(columns / model.columns, 1);
}

class LinearEvaluator final : public BatchEvaluator {
public:
    LinearEvaluator(const LinearProblem& problem, std::stop_token stop)
        : problem_(problem),
          model_(problem.model()),
          pass_(model_, problem.entriesPerRow(), problem.rows(), std::move(stop)),
          weights_(model_.arraySize()),
          sum_(model_.arraySize()) {}

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override {
        const bool fewFeatures =
            model_.sparse() && real(rows.size()) * problem_.entriesPerRow() < real(model_.features);
        if (fewFeatures) {
            forWeightsOf(rows, [&](std::size_t inW, std::size_t inArray) { weights_[inArray] = w[inW]; });
        } else {
            packWeights(model_, w, 0, weights_.data());
        }
        double loss = 0;
        pass_.run(
            rows,
            {.weights = weights_.data(), .sum = sum_.data(), .losses = &loss, .squaredNorms = squaredNorms});
        if (fewFeatures) {
            forWeightsOf(rows, [&](std::size_t inW, std::size_t inArray) {
                gradient[inW] += std::exchange(sum_[inArray], 0);
            });
        } else {
            addUnpacked(model_, sum_.data(), 0, gradient);
            sum_.fill(0);
        }
        return loss;
    }

private:
    /// Calls visit(position in w, position in the arrays), at least once for each weight that the rows depend
    /// on.
    template <class Visit>
    void forWeightsOf(RowSpan rows, const Visit& visit) const {
        const auto visitClasses = [&](std::size_t feature, std::size_t inArray) {
            for (std::size_t c = 0; c < model_.columns; ++c) {
                visit(feature * model_.columns + c, inArray + c);
            }
        };
        for (const RowIndex row : rows) {
            for (const std::uint32_t feature : problem_.featuresOf(row)) {
                visitClasses(feature, feature * model_.width);
            }
        }
        if (model_.intercept) {
            visitClasses(model_.features, model_.interceptOffset());
        }
    }

    const LinearProblem& problem_;
    kernels::Model model_;
    LinearPass pass_;
    Buffer<double> weights_;
    Buffer<double> sum_; ///< Zero between calls.
};

} // namespace

LinearProblem::LinearProblem(Definition definition, std::shared_ptr<const Dataset> data, Targets targets)
    : Problem(std::move(definition)), data_(std::move(data)), targets_(std::move(targets)) {}

kernels::Model LinearProblem::modelOf(const Matrix& matrix, const Vector& targets) const {
    kernels::Model model = rowsForKernels(matrix, targets, *targets_.loss);
    model.intercept = dimension() > penalised();
    return model.hasClasses() ? model.withWideColumns(definition().classes) : model;
}

std::unique_ptr<BatchEvaluator> LinearProblem::evaluator(std::stop_token stop) const {
    return std::make_unique<LinearEvaluator>(*this, std::move(stop));
}

std::vector<Measurement> LinearProblem::measure(std::span<const Vector> iterates, MeasureRequest request,
                                                const std::stop_token& stop) const {
    const std::size_t together = iteratesTogether(model());
    std::vector<Measurement> results(iterates.size());
    for (std::size_t first = 0; first < iterates.size(); first += together) {
        const std::size_t count = std::min(together, iterates.size() - first);
        measureTogether(iterates.subspan(first, count), request, stop,
                        std::span(results).subspan(first, count));
    }
    return results;
}

void LinearProblem::measureTogether(std::span<const Vector> iterates, MeasureRequest request,
                                    const std::stop_token& stop, std::span<Measurement> results) const {
    const std::size_t classes = definition().classes;
    const std::size_t columns = iterates.size() * classes;
    const auto shaped = [&](const kernels::Model& model) {
        kernels::Model wide = measuresAlone(definition().features) ? model : model.withWideColumns(columns);
        wide.classGroups = model.hasClasses() ? iterates.size() : 1;
        return wide;
    };
    const kernels::Model train = shaped(model());
    Buffer<double> weights(train.arraySize());
    for (std::size_t i = 0; i < iterates.size(); ++i) {
        packWeights(train, iterates[i], i * classes, weights.data());
    }
    if (request.objective || request.gradientNorm) {
        Vector losses(columns);
        Buffer<double> sums = request.gradientNorm ? Buffer<double>(train.arraySize()) : Buffer<double>();
        LinearPass(train, entriesPerRow(), rows(), stop)
            .run(allRows(), {.weights = weights.data(), .sum = sums.data(), .losses = losses.data()});
        for (std::size_t i = 0; i < iterates.size(); ++i) {
            results[i].objective = losses[i] / real(rows()) + penalty(iterates[i]);
            if (request.gradientNorm) {
                Vector gradient(dimension());
                addUnpacked(train, sums.data(), i * classes, gradient);
                finishGradient(gradient, rows(), iterates[i]);
                addL1Subgradient(gradient, iterates[i]);
                results[i].gradientNorm = view(gradient).norm();
            }
        }
    }
    if (request.test && definition().testRows > 0) {
        Vector losses(columns);
        Vector errors(columns);
        LinearPass(shaped(modelOf(data_->test.matrix, targets_.test)), entriesPerRow(), definition().testRows,
                   stop)
            .run(allTestRows(),
                 {.weights = weights.data(), .losses = losses.data(), .errors = errors.data()});
        for (std::size_t i = 0; i < iterates.size(); ++i) {
            results[i].testLoss = losses[i] / real(definition().testRows);
            results[i].testError =
                definition().classifies ? errors[i] / real(definition().testRows) : notANumber;
        }
    }
}

Vector LinearProblem::testLosses(const Vector& w, const std::stop_token& stop) const {
    const kernels::Model test = modelOf(data_->test.matrix, targets_.test);
    Buffer<double> weights(test.arraySize());
    packWeights(test, w, 0, weights.data());
    LinearPass pass(test, entriesPerRow(), 1, stop);
    Vector losses(definition().testRows);
    for (const RowIndex row : allTestRows()) {
        pass.run({&row, 1}, {.weights = weights.data(), .losses = &losses[row]});
    }
    return losses;
}

/// With ρ = 1/(1 + step·λ) and the slope s at u, u = ρ(z − step·s·a); an intercept has no ρ.
void LinearProblem::applyRowProx(RowIndex row, double step, Vector& z, Vector& gradient) const {
    const Matrix& matrix = data_->train.matrix;
    const bool intercept = dimension() > penalised();
    const double shrink = 1 / (1 + step * l2());
    view(z).head(eigenSize(penalised())) *= shrink;
    double score = intercept ? z.back() : 0;
    matrix.forEachEntry(row, [&](std::size_t j, double value) { score += value * z[j]; });
    const double reach = step * (shrink * matrix.squaredNorm(row) + (intercept ? 1 : 0));
    const double slope = kernels::implicitSlope(model().scalarLoss(), targets_.train[row], score, reach, 0);
    matrix.forEachEntry(row, [&](std::size_t j, double value) {
        z[j] -= step * shrink * slope * value;
        gradient[j] += slope * value;
    });
    if (intercept) {
        z.back() -= step * slope;
        gradient.back() += slope;
    }
}

std::span<const std::uint32_t> LinearProblem::featuresOf(RowIndex row) const {
    const Matrix& matrix = data_->train.matrix;
    if (!matrix.isSparse()) {
        return {};
    }
    return {&matrix.indices()[matrix.offsets()[row]], &matrix.indices()[matrix.offsets()[row + 1]]};
}

Vector LinearProblem::rowSmoothness() const {
    const kernels::Model train = model();
    Vector smoothness(rows());
    for (const RowIndex row : allRows()) {
        smoothness[row] = targets_.loss->greatestCurvature() * train.squaredNorm(row) + l2();
    }
    return smoothness;
}

std::unique_ptr<Curvature> LinearProblem::curvatureAt(const Vector& w, std::stop_token stop) const {
    auto derivatives = linearDerivatives(*this, std::move(stop));
    Vector unused(dimension());
    derivatives->add(allRows(), w, unused, nullptr);
    derivatives->select(allRows());
    return derivatives;
}

double LinearProblem::findFullSmoothness(const std::stop_token& stop) const {
    // The Hessian is at most the loss's greatest curvature times AᵀA/n.
    kernels::Model narrow = model();
    narrow.columns = narrow.width = 1;
    LinearPass pass(narrow, entriesPerRow(), rows(), stop);
    Buffer<double> direction(narrow.arraySize());
    Buffer<double> sum(narrow.arraySize());
    const auto gramTimes = [&](const Vector& v) {
        packWeights(narrow, v, 0, direction.data());
        sum.fill(0);
        pass.run(allRows(), {.weights = direction.data(), .sum = sum.data(), .use = TableUse::Scores});
        Vector product(v.size());
        addUnpacked(narrow, sum.data(), 0, product, 1 / real(rows()));
        return product;
    };
    const double largest = largestEigenvalue(narrow.features + (narrow.intercept ? 1 : 0), gramTimes);
    return targets_.loss->greatestCurvature() * largest + l2();
}

} // namespace crescendo
