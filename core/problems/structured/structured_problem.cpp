#include "core/problems/structured/structured_problem.h"

#include "core/problems/curvature_estimate.h"
#include "core/support/eigen_view.h"
#include "core/support/parallel.h"

namespace crescendo {
namespace {

class StructuredEvaluator final : public BatchEvaluator {
public:
    StructuredEvaluator(const StructuredProblem& problem, const std::stop_token& stop) : problem_(problem) {
        for (std::size_t p = 0; p < problem.mostParts(); ++p) {
            parts_.push_back({problem.itemSums(stop)});
        }
        items_.reserve(problem.rows());
    }

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override {
        items_.clear();
        for (const RowIndex row : rows) {
            items_.push_back(problem_.split().train[row]);
        }
        return squaredNorms == nullptr ? addItems(items_, w, &gradient)
                                       : addOneByOne(rows, w, gradient, *squaredNorms);
    }

    /// The cuts depend on the sizes alone and the parts are added in order, so the result does not depend on
    /// the number of cores.
    double addItems(RowSpan items, const Vector& w, Vector* gradient) {
        const bool isLong = real(items.size()) * problem_.rowCost() > 1e6 + 30 * real(w.size());
        const std::size_t count = isLong ? parts_.size() : 1;
        parallelFor(count, [&](std::size_t p) {
            Part& part = parts_[p];
            const bool ownSum = p > 0 && gradient != nullptr;
            if (ownSum) {
                part.gradient.assign(w.size(), 0.0);
            }
            const std::size_t first = p * items.size() / count;
            part.loss = part.sums->add(items.subspan(first, (p + 1) * items.size() / count - first), w,
                                       ownSum ? &part.gradient : gradient);
        });
        for (std::size_t p = 1; p < count; ++p) {
            parts_[0].loss += parts_[p].loss;
            if (gradient != nullptr) {
                view(*gradient) += view(parts_[p].gradient);
            }
        }
        return parts_[0].loss;
    }

private:
    struct Part {
        std::unique_ptr<StructuredProblem::ItemSums> sums;
        Vector gradient;
        double loss = 0;
    };

    double addOneByOne(RowSpan rows, const Vector& w, Vector& gradient, double& squaredNorms) {
        single_.resize(w.size());
        const auto collect = [&](std::size_t first, std::size_t count) {
            for (std::size_t j = first; j < first + count; ++j) {
                squaredNorms += single_[j] * single_[j];
                gradient[j] += std::exchange(single_[j], 0);
            }
        };
        const std::size_t classes = problem_.definition().classes;
        double loss = 0;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            loss += parts_[0].sums->add({&items_[i], 1}, w, &single_);
            for (const std::uint32_t feature : problem_.featuresOf(rows[i])) {
                collect(feature * classes, classes);
            }
            collect(0, problem_.featuresPerRow() > 0 ? 0 : w.size());
        }
        return loss;
    }

    const StructuredProblem& problem_;
    std::vector<Part> parts_;
    std::vector<RowIndex> items_;
    Vector single_; ///< One row's gradient; zero between rows.
};

} // namespace

StructuredProblem::StructuredProblem(Definition definition, std::shared_ptr<const Dataset> data)
    : Problem(std::move(definition)), data_(std::move(data)) {}

std::unique_ptr<BatchEvaluator> StructuredProblem::evaluator(std::stop_token stop) const {
    return std::make_unique<StructuredEvaluator>(*this, stop);
}

std::vector<Measurement> StructuredProblem::measure(std::span<const Vector> iterates, MeasureRequest request,
                                                    const std::stop_token& stop) const {
    StructuredEvaluator sums(*this, stop);
    std::vector<Measurement> results;
    for (const Vector& w : iterates) {
        Measurement& result = results.emplace_back();
        Vector gradient(request.gradientNorm ? dimension() : 0);
        if (request.objective || request.gradientNorm) {
            const double loss = sums.addItems(split().train, w, request.gradientNorm ? &gradient : nullptr);
            result.objective = loss / real(rows()) + penalty(w);
        }
        if (request.gradientNorm) {
            finishGradient(gradient, rows(), w);
            addL1Subgradient(gradient, w);
            result.gradientNorm = view(gradient).norm();
        }
        if (request.test && !split().test.empty()) {
            result.testLoss = sums.addItems(split().test, w, nullptr) / real(split().test.size());
            scoreTestRows(w, result, stop);
        }
    }
    return results;
}

Vector StructuredProblem::testLosses(const Vector& w, const std::stop_token& stop) const {
    const std::unique_ptr<ItemSums> sums = itemSums(stop);
    Vector losses;
    for (const RowIndex item : split().test) {
        losses.push_back(sums->add({&item, 1}, w, nullptr));
    }
    return losses;
}

void StructuredProblem::estimateSmoothness(RowIndex likelyRow, const std::stop_token& stop) {
    setSmoothness(estimatedSmoothness(*this, likelyRow, stop));
}

double StructuredProblem::findFullSmoothness(const std::stop_token& stop) const {
    return curvatureAtStart(*this, allRows(), stop) + l2();
}

} // namespace crescendo
