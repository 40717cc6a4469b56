#include "core/problems/models/sample_derivatives.h"

#include "core/problems/models/linear_curvature.h"
#include "core/support/errors.h"

namespace crescendo {
namespace {

/// For a problem from another program, which offers only Problem::curvatureAt().
class WholeDerivatives final : public SampleDerivatives {
public:
    WholeDerivatives(const Problem& problem, const std::stop_token& stop)
        : problem_(problem), stop_(stop), evaluator_(problem.evaluator(stop)) {}

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override {
        w_ = w;
        return evaluator_->add(rows, w, gradient, squaredNorms);
    }

    void select(RowSpan rows) override {
        invariant(rows.size() == problem_.rows(), "this problem has a Hessian only on all rows");
        curvature_.reset();
        curvature_ = problem_.curvatureAt(w_, stop_);
    }

    Vector times(const Vector& direction) override { return curvature_->times(direction); }
    Vector diagonal() override { return curvature_->diagonal(); }
    Vector factorOfBlock(std::size_t classIndex, std::size_t count) override {
        return curvature_->factorOfBlock(classIndex, count);
    }
    bool ignoresCommonShift() const override { return curvature_->ignoresCommonShift(); }
    Vector hessian() override { return {}; }
    Vector gradientMoments() override { return {}; }

private:
    const Problem& problem_;
    std::stop_token stop_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector w_;
    std::unique_ptr<Curvature> curvature_;
};

} // namespace

bool takesSamples(const Problem& problem) {
    return dynamic_cast<const LinearProblem*>(&problem) != nullptr;
}

std::unique_ptr<SampleDerivatives> sampleDerivativesOf(const Problem& problem, const std::stop_token& stop) {
    invariant(problem.hasCurvature(), "second derivatives are asked only of a problem that has them");
    if (takesSamples(problem)) {
        return linearDerivatives(dynamic_cast<const LinearProblem&>(problem), stop);
    }
    return std::make_unique<WholeDerivatives>(problem, stop);
}

} // namespace crescendo
