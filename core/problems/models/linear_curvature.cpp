#include "core/problems/models/linear_curvature.h"

#include "core/problems/models/linear_pass.h"

#include <numeric>

namespace crescendo {
namespace {

class LinearCurvature final : public Curvature {
public:
    LinearCurvature(const LinearProblem& problem, const Vector& w, std::stop_token stop)
        : problem_(problem),
          model_(problem.model()),
          pass_(model_, problem.entriesPerRow(), problem.rows(), std::move(stop)),
          slopes_(problem.rows() * model_.columns),
          weights_(model_.arraySize()),
          sum_(model_.arraySize()) {
        packWeights(model_, w, 0, weights_.data());
        pass_.run(problem_.allRows(),
                  {.weights = weights_.data(), .table = slopes_.data(), .use = LinearPass::TableUse::Store});
    }

    Vector times(const Vector& direction) override {
        packWeights(model_, direction, 0, weights_.data());
        sum_.fill(0);
        pass_.run(problem_.allRows(),
                  {weights_.data(), sum_.data(), slopes_.data(), LinearPass::TableUse::Curvature});
        Vector product(direction.size());
        addUnpacked(model_, sum_.data(), 0, product, 1 / real(problem_.rows()));
        return product;
    }

    Vector diagonal() override {
        const std::size_t classes = model_.columns;
        Vector diagonal(problem_.dimension());
        Vector bends(classes);
        for (std::size_t i = 0; i < problem_.rows(); ++i) {
            for (std::size_t c = 0; c < classes; ++c) {
                bends[c] = bendOf(i, c);
            }
            forEachEntry(i, [&](std::size_t j, double value) {
                for (std::size_t c = 0; value != 0 && c < classes; ++c) {
                    diagonal[j * classes + c] += bends[c] * value * value;
                }
            });
        }
        return diagonal;
    }

    /// Near the optimum few rows bend the loss much. So rows are drawn at even steps along their summed
    /// bends, and each stands for the bend of the steps that it covers.
    Vector factorOfBlock(std::size_t classIndex, std::size_t count) override {
        Vector bends(problem_.rows());
        for (std::size_t i = 0; i < bends.size(); ++i) {
            bends[i] = bendOf(i, classIndex);
        }
        const double step = count >= bends.size() ? 0 : std::reduce(bends.begin(), bends.end()) / real(count);
        const std::size_t width = problem_.dimension() / model_.columns;
        Vector factor;
        double owed = step / 2;
        for (std::size_t i = 0; i < bends.size(); ++i) {
            owed += bends[i];
            const double weight = step > 0 ? step * std::floor(owed / step) : bends[i];
            owed -= weight;
            if (weight > 0) {
                const std::size_t first = factor.size();
                const double root = std::sqrt(weight);
                factor.resize(first + width);
                forEachEntry(i, [&](std::size_t j, double value) { factor[first + j] = root * value; });
            }
        }
        factor.resize(std::max(factor.size(), width));
        return factor;
    }

    bool ignoresCommonShift() const override { return model_.hasClasses(); }

private:
    double bendOf(std::size_t row, std::size_t classIndex) const {
        const std::span slopes(&slopes_[row * model_.columns], model_.columns);
        return model_.loss->curvatureIn(classIndex, slopes, model_.targets[row]) / real(problem_.rows());
    }

    /// With the intercept as a last feature.
    template <class Visit>
    void forEachEntry(std::size_t row, const Visit& visit) const {
        problem_.data().train.matrix.forEachEntry(row, visit);
        if (model_.intercept) {
            visit(model_.features, 1.0);
        }
    }

    const LinearProblem& problem_;
    kernels::Model model_;
    LinearPass pass_;
    Buffer<double> slopes_;
    Buffer<double> weights_;
    Buffer<double> sum_;
};

} // namespace

std::unique_ptr<Curvature> linearCurvature(const LinearProblem& problem, const Vector& w,
                                           std::stop_token stop) {
    return std::make_unique<LinearCurvature>(problem, w, std::move(stop));
}

} // namespace crescendo
