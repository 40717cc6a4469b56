#include "core/problems/models/linear_curvature.h"

#include "core/kernels/outer_products.h"
#include "core/problems/models/linear_pass.h"
#include "core/support/errors.h"
#include "core/support/large_vector.h"

#include <numeric>

namespace crescendo {
namespace {

/// The place of the classes c ≥ d among all such pairs.
constexpr std::size_t pairOf(std::size_t c, std::size_t d) {
    return c * (c + 1) / 2 + d;
}

class LinearDerivatives final : public SampleDerivatives {
public:
    LinearDerivatives(const LinearProblem& problem, std::stop_token stop)
        : problem_(problem),
          model_(problem.model()),
          stop_(std::move(stop)),
          pass_(model_, problem.entriesPerRow(), problem.rows(), stop_),
          slopes_(problem.rows() * model_.columns),
          weights_(model_.arraySize()),
          sum_(model_.arraySize()) {}

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override {
        double loss = 0;
        sweep(rows, w, {.use = LinearPass::TableUse::Store, .losses = &loss, .squaredNorms = squaredNorms});
        addUnpacked(model_, sum_.data(), 0, gradient);
        return loss;
    }

    void select(RowSpan rows) override { rows_ = rows; }

    Vector times(const Vector& direction) override {
        sweep(rows_, direction, {.use = LinearPass::TableUse::Curvature});
        Vector product = largeZeros(direction.size());
        addUnpacked(model_, sum_.data(), 0, product, 1 / real(rows_.size()));
        return product;
    }

    Vector diagonal() override {
        const std::size_t classes = model_.columns;
        Vector diagonal = largeZeros(problem_.dimension());
        Vector bends(classes);
        for (const RowIndex row : rows_) {
            for (std::size_t c = 0; c < classes; ++c) {
                bends[c] = bendOf(row, c);
            }
            if (classes == 1) {
                forEachEntry(row, [&, bend = bends[0]](std::size_t j, double value) {
                    diagonal[j] += bend * value * value;
                });
                continue;
            }
            forEachEntry(row, [&](std::size_t j, double value) {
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
        Vector bends(rows_.size());
        for (std::size_t i = 0; i < bends.size(); ++i) {
            bends[i] = bendOf(rows_[i], classIndex);
        }
        const double step = count >= bends.size() ? 0 : std::reduce(bends.begin(), bends.end()) / real(count);
        const std::size_t width = featuresAndIntercept();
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
                forEachEntry(rows_[i],
                             [&](std::size_t j, double value) { factor[first + j] = root * value; });
            }
        }
        factor.resize(std::max(factor.size(), width));
        return factor;
    }

    bool ignoresCommonShift() const override { return model_.hasClasses(); }

    Vector hessian() override {
        return meanOfProducts([&](RowIndex row, double* bends) {
            model_.loss->fillCurvature(slopesOf(row), model_.targets[row], bends);
        });
    }

    Vector gradientMoments() override {
        return meanOfProducts([&](RowIndex row, double* products) {
            const std::span<const double> slopes = slopesOf(row);
            for (std::size_t c = 0; c < slopes.size(); ++c) {
                for (std::size_t d = 0; d <= c; ++d) {
                    products[pairOf(c, d)] = slopes[c] * slopes[d];
                }
            }
        });
    }

private:
    std::size_t featuresAndIntercept() const { return problem_.dimension() / model_.columns; }

    std::span<const double> slopesOf(RowIndex row) const {
        return {&slopes_[row * model_.columns], model_.columns};
    }

    double bendOf(RowIndex row, std::size_t classIndex) const {
        return model_.loss->curvatureIn(classIndex, slopesOf(row), model_.targets[row]) / real(rows_.size());
    }

    /// Leaves the sum of the request's terms in sum_.
    void sweep(RowSpan rows, const Vector& w, LinearPass::Request request) {
        packWeights(model_, w, 0, weights_.data());
        sum_.fill(0);
        request.weights = weights_.data();
        request.sum = sum_.data();
        request.table = slopes_.data();
        pass_.run(rows, request);
    }

    /// With the intercept as a last feature.
    template <class Visit>
    void forEachEntry(std::size_t row, const Visit& visit) const {
        problem_.data().train.matrix.forEachEntry(row, visit);
        if (model_.intercept) {
            visit(model_.features, 1.0);
        }
    }

    /// The mean of aᵢaᵢᵀ ⊗ Bᵢ, where fillPairs(i, out) writes the symmetric Bᵢ in the order of pairOf().
    template <class FillPairs>
    Vector meanOfProducts(const FillPairs& fillPairs) const {
        Vector factors(pairOf(model_.columns, 0));
        kernels::OuterProducts products(featuresAndIntercept(), factors.size(), model_.intercept);
        for (const RowIndex row : rows_) {
            throwIfStopped(stop_);
            fillPairs(row, factors.data());
            if (model_.sparse()) {
                products.addSparse(problem_.featuresOf(row), model_.values + model_.offsets[row],
                                   factors.data());
            } else {
                products.addDense(model_.values + row * model_.features, factors.data());
            }
        }
        products.finish();
        return assembled(products);
    }

    /// In the order of the weights: feature after feature, and for each its classes.
    Vector assembled(const kernels::OuterProducts& products) const {
        const std::size_t classes = model_.columns;
        const std::size_t size = problem_.dimension();
        const double share = 1 / real(rows_.size());
        Vector matrix(size * size);
        for (std::size_t c = 0; c < classes; ++c) {
            for (std::size_t d = 0; d < classes; ++d) {
                const std::size_t pair = pairOf(std::max(c, d), std::min(c, d));
                for (std::size_t i = 0; i < featuresAndIntercept(); ++i) {
                    for (std::size_t j = 0; j < featuresAndIntercept(); ++j) {
                        matrix[(i * classes + c) * size + j * classes + d] = share * products.at(pair, i, j);
                    }
                }
            }
        }
        return matrix;
    }

    const LinearProblem& problem_;
    kernels::Model model_;
    std::stop_token stop_;
    LinearPass pass_;
    RowSpan rows_;
    Buffer<double> slopes_;
    Buffer<double> weights_;
    Buffer<double> sum_;
};

} // namespace

std::unique_ptr<SampleDerivatives> linearDerivatives(const LinearProblem& problem, std::stop_token stop) {
    return std::make_unique<LinearDerivatives>(problem, std::move(stop));
}

} // namespace crescendo
