#pragma once

#include "core/problems/picture.h"
#include "core/settings/expression.h"
#include "core/support/numbers.h"

#include <mutex>
#include <stop_token>

namespace crescendo {

/// Sums the losses of rows, and their gradients. It owns its workspace, so each thread needs its own.
class BatchEvaluator {
public:
    virtual ~BatchEvaluator() = default;

    /// Returns Σ ℓᵢ(w) and adds Σ gᵢ(w) to `gradient`, and Σ ‖gᵢ(w)‖² to `squaredNorms` unless that is null.
    virtual double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) = 0;
};

/// The Hessian of the mean loss at one point.
class Curvature {
public:
    virtual ~Curvature() = default;
    virtual Vector times(const Vector& direction) = 0;
    virtual Vector diagonal() = 0;

    /// For a Hessian that is a sum of outer products of rows. Gives `count` or fewer rows, one after another,
    /// whose outer products add up to about its block for that class. Nothing if it has no such form.
    virtual Vector factorOfBlock(std::size_t /*classIndex*/, std::size_t /*count*/) { return {}; }
    /// Whether adding the same to a feature's weights in all classes leaves the loss as it is.
    virtual bool ignoresCommonShift() const { return false; }
};

struct MeasureRequest {
    bool objective = false;
    bool gradientNorm = false;
    bool test = false;
};

/// What was not asked for, or does not apply, is NaN.
struct Measurement {
    double objective = notANumber;
    double gradientNorm = notANumber;
    double testLoss = notANumber;
    double testError = notANumber;
    double testF1 = notANumber;
    double testLossNoise = notANumber; ///< Only at the end of a run.
};

/// Problem::Definition::model for a user's PyTorch module.
inline constexpr const char* torchModelName = "torch";

/// F(w) = (1/n) Σ ℓᵢ(w) + (λ/2)‖w‖² + λ₁‖w‖₁, where intercepts come last in w and are not penalised.
/// A problem does not change once made, and any number of threads may use it. Work that takes a stop
/// token throws Cancelled when that is triggered.
class Problem {
public:
    struct Definition {
        std::string loss;
        std::size_t rows = 0; ///< n
        std::size_t testRows = 0;
        std::size_t features = 0;  ///< d
        std::size_t dimension = 0; ///< The length of w.
        std::size_t penalised = 0; ///< How many leading entries of w the penalties cover.
        std::size_t classes = 1;   ///< w has this many entries for each feature in turn.
        bool classifies = false;
        bool estimatesSmoothness = false; ///< L and L_full are then no bounds, and guarantee nothing.
        double l2 = 0;
        double l1 = 0;
        double smoothness = 0;      ///< L, the largest of any row's loss plus the penalty.
        double convexity = 0;       ///< μ, as the methods use it.
        double provenConvexity = 0; ///< A true lower bound on the curvature of F, or 0.
        Vector start;
        std::string model = "linear"; ///< What turns a row and the weights into the scores of the loss.

        /// What makes this problem again in another process, for a script; empty unless it is built in.
        std::string recipe;

        /// A constant of formulas other than L_full, by name.
        double constant(std::string_view name) const;
    };

    explicit Problem(Definition definition);
    virtual ~Problem() = default;

    const Definition& definition() const { return definition_; }
    std::size_t rows() const { return definition_.rows; }
    std::size_t dimension() const { return definition_.dimension; }
    std::size_t penalised() const { return definition_.penalised; }
    double l2() const { return definition_.l2; }
    double l1() const { return definition_.l1; }
    double smoothness() const { return definition_.smoothness; }
    double convexity() const { return definition_.convexity; }
    double condition() const { return smoothness() / convexity(); }

    /// L_full, the smoothness of F itself. The first call takes some passes over the data.
    double fullSmoothness(const std::stop_token& stop = {}) const;

    /// For formulas. The problem must outlive the result.
    ConstantLookup constants(std::stop_token stop = {}) const;

    /// 0, 1, …, n − 1.
    RowSpan allRows() const { return RowSpan(counting_).first(rows()); }

    double penalty(const Vector& w) const;

    /// Turns a sum of `count` row gradients into their mean plus λw.
    void finishGradient(Vector& sum, std::size_t count, const Vector& w) const;

    /// Turns the gradient of the smooth part into the shortest subgradient of F.
    void addL1Subgradient(Vector& gradient, const Vector& w) const;

    /// Where the runs of the repeat with this seed begin: the definition's start, unless the model draws one.
    virtual Vector startingPoint(std::uint64_t /*seed*/) const { return definition_.start; }

    /// Lᵢ for each row, the penalty included; empty if they are not known.
    virtual Vector rowSmoothness() const { return {}; }

    virtual std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const = 0;

    /// One result for each iterate, which does not depend on the other iterates.
    virtual std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                             const std::stop_token& stop) const;

    virtual bool hasCurvature() const { return false; }
    /// Null unless hasCurvature().
    virtual std::unique_ptr<Curvature> curvatureAt(const Vector& w, std::stop_token stop) const;

    virtual bool hasRowProx() const { return false; }
    /// If hasRowProx(): replaces z by the minimiser u of step·(ℓᵢ(u) + λ‖u‖²/2) + ‖u − z‖²/2, and adds gᵢ(u)
    /// to `gradient`.
    virtual void applyRowProx(RowIndex /*row*/, double /*step*/, Vector& /*z*/, Vector& /*gradient*/) const {}

    /// Roughly the multiplications in one row's gradient, which sizes the slices of work.
    virtual double rowCost() const { return real(dimension()); }
    /// What an evaluator holds besides some vectors of weights.
    virtual double evaluatorBytes() const { return 0; }

    /// For a problem whose rows each depend on the weights of a few features: their mean number; otherwise 0.
    /// Steps and stored gradients then cover only those.
    virtual double featuresPerRow() const { return 0; }
    /// Those features, each once.
    virtual std::span<const std::uint32_t> featuresOf(RowIndex /*row*/) const { return {}; }

    /// What a run's pictures are to be compared with; empty if the problem has none.
    virtual std::vector<Picture> referencePictures() const { return {}; }
    virtual Picture pictureOf(const Vector& /*w*/) const { return {}; }

    /// The loss of each test row, from which the noise of the test loss follows; empty if they are not known.
    virtual Vector testLosses(const Vector& /*w*/, const std::stop_token& /*stop*/) const { return {}; }

protected:
    /// For a constructor that needs the problem's own gradients to find L.
    void setSmoothness(double smoothness) { definition_.smoothness = smoothness; }
    RowSpan allTestRows() const { return RowSpan(counting_).first(definition_.testRows); }
    virtual double findFullSmoothness(const std::stop_token& stop) const;

private:
    Definition definition_;
    std::vector<RowIndex> counting_;
    mutable std::mutex fullSmoothnessMutex_;
    mutable double fullSmoothness_ = notANumber;
};

} // namespace crescendo
