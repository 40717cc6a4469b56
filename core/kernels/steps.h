#pragma once

#include "core/kernels/update.h"

#include <memory>

// The steps of first-order methods on linear models. A method plans a block of Steps, which say nothing of
// the problem; the kernels below take them, each in the cases where it is fastest.
namespace crescendo::kernels {

/// What a step does with the stored gradients of its rows. The order matters to Step's questions.
enum class StepKind : std::uint8_t {
    Plain,     ///< D = Σ gⱼ(w).
    Weighted,  ///< D = Σ cⱼ·gⱼ(w), with the rows' weights c.
    Anchored,  ///< D = Σ (gⱼ(w) − storedⱼ).
    Table,     ///< As Anchored; afterwards storedⱼ = gⱼ(w) and A += D.
    Admit,     ///< No move: A += Σ storedⱼ.
    Recursive, ///< For at most one row: D = cⱼ·(gⱼ(w) − gⱼ(the iterate before)); afterwards A += D.
    Proximal,  ///< As Table for one row, but with gⱼ and λw taken where the step ends, not where it begins.
};

/// One iteration of any first-order method:
///     y = sumWeight·A + rowWeight·D + centreWeight·m,    w ← prox(w − size·p),
/// where p is y + λw, or what the update rule makes of that.
struct Step {
    std::uint32_t rows = 1; ///< How many rows it takes from the list that goes with the steps.
    StepKind kind = StepKind::Plain;
    double size = 0;
    double sumWeight = 0;
    double rowWeight = 1;
    double centreWeight = 0;

    bool changesSum() const { return kind >= StepKind::Table; }

    /// Whether its row's gradient is needed at another point than w. The score there follows from aᵀw and
    /// aᵀA.
    bool usesOtherPoint() const { return kind >= StepKind::Recursive; }

    /// The size at which the usual formula gives this step for a weight that has a penalty.
    double penalisedSize(double l2) const {
        return kind == StepKind::Proximal ? size / (1 + size * l2) : size;
    }
};

/// Steps still to be taken, and their rows. A kernel removes from the front what it has done. If one step
/// looks aside, all do, each with one row; they are for one iterate without extras or an update rule.
struct StepQueue {
    std::span<const Step> steps;
    RowSpan rows;
};

/// The state that steps act on. Its arrays are laid out as the model says.
struct Iterate {
    Model model;
    double l2 = 0;
    double l1 = 0;
    Buffer<double> stepScales; ///< Each column's multiple of the step's size; 0 in the padding.
    Buffer<double> weights;
    Buffer<double> sum;          ///< A.
    Buffer<double> centre;       ///< m; empty unless the table was centred.
    Buffer<double> total;        ///< The sum of all iterates; empty unless they are averaged.
    Buffer<double> table;        ///< The stored slopes, `columns` per row; empty for plain steps.
    Buffer<double> scratch;      ///< At least (smallBatch + 1) × width numbers.
    Buffer<double> squaredNorms; ///< Of the rows, without the intercept; empty unless steps are Proximal.
    Buffer<double> lastScores;   ///< Likewise: where each row's stored slope was taken.
    double latestSize = 0;       ///< Of the step before, where steps are Recursive.
    const double* rowWeights = nullptr; ///< c; null where all are 1.
    std::unique_ptr<Update>
        update;               ///< Null for plain updates. Only runDenseSteps() and applyStep() take one.
    Buffer<double> direction; ///< What the update works on.

    bool hasExtras() const { return l1 > 0 || !centre.empty() || !total.empty(); }
};

/// The most rows that runDenseSteps() takes in one step.
inline constexpr std::size_t smallBatch = 12;

/// Takes steps on dense rows until it meets one with a larger batch.
void runDenseSteps(Iterate& iterate, StepQueue& queue);

/// Takes one step whose D is given, touching every weight, and sets `change` back to zero.
void applyStep(Iterate& iterate, const Step& step, double* change);

/// Puts off part of each step: on sparse rows what it does to all other weights, so that it costs only the
/// row's non-zeros. The iterate's weights, sum and total are out of date until settle().
class LazySteps {
public:
    virtual ~LazySteps() = default;

    /// Takes steps until it meets one that is better, or only, taken by applyStep().
    virtual void run(StepQueue& queue) = 0;

    /// Brings the iterate up to date, after which it may be read and changed directly.
    virtual void settle() = 0;

    /// Brings copies of the iterate's arrays up to date and changes nothing, so that looking at a run
    /// does not alter its round-off. `total` is null unless iterates are averaged.
    virtual void read(double* weights, double* sum, double* total) const = 0;

    /// The weights as read() gives them, where that takes no copies: the iterate's own, or `room` after
    /// filling it. Otherwise null.
    virtual const double* weightsAlone(double* /*room*/) const { return nullptr; }
};

/// For sparse rows, with λ₁ = 0 and with λ₁ > 0. The iterate must outlive them.
std::unique_ptr<LazySteps> makeScaledSteps(Iterate& iterate, double entriesPerRow);
std::unique_ptr<LazySteps> makeThresholdedSteps(Iterate& iterate, double entriesPerRow);

/// For dense rows, short ones and long ones with classes; null where runDenseSteps() is as fast.
std::unique_ptr<LazySteps> makeOverlappedSteps(Iterate& iterate);
std::unique_ptr<LazySteps> makeBlockedSteps(Iterate& iterate);

/// The largest batch for which lazy updates beat a sweep over all weights.
inline std::size_t largestLazyBatch(const Model& model, double entriesPerRow) {
    return std::max(smallBatch, static_cast<std::size_t>(real(model.features) / (entriesPerRow + 4)));
}

/// Lazy updates divide by the product of the factors 1 − αλ, so these must stay clear of 0.
inline constexpr double largestLazyShrink = 0.999;

} // namespace crescendo::kernels
