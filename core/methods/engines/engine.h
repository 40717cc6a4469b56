#pragma once

#include "core/kernels/steps.h"
#include "core/methods/samplers/draws.h"
#include "core/problems/problem.h"
#include "core/settings/value.h"

// An engine does the arithmetic of first-order steps. The plain engine runs every method on every problem,
// just as the formulas read. The others are fast paths, each of which claims the combinations that it serves.
namespace crescendo {

using kernels::Step;
using kernels::StepKind;

/// What an engine must hold and do for a method.
struct EngineSpec {
    /// What the rows' gradients are compared with.
    enum class Memory : std::uint8_t {
        None,
        Table,
        Anchor,
        Previous, ///< The iterate before. setAnchor() then makes A the mean of its rows' gradients.
    };

    Memory memory = Memory::None;
    std::size_t chunk = 1;
    bool storesPenalty = false; ///< The table holds gᵢ + λw, and the step adds no λw of its own.
    bool centred = false;
    bool averages = false;
    bool proximal = false; ///< Its steps are Proximal, for which the problem must have hasRowProx().

    /// c, where the sampler favours some rows; otherwise null.
    std::shared_ptr<const Vector> rowWeights;

    /// Starts the update rule for that many weights; null for plain updates.
    std::function<std::unique_ptr<kernels::Update>(std::size_t weights)> makeUpdate;

    /// For a PyTorch model: the update rule with its keys, or else a class and its arguments.
    Settings optimizer;

    // These differ between the runs of one plan.
    std::uint64_t seed = 0; ///< Of the starting point.
    double largestStep = 0;
    Vector stepScales = {1}; ///< One for each column.

    /// As Step::usesOtherPoint(), for all its steps.
    bool usesOtherPoint() const { return proximal || memory == Memory::Previous; }
    double weightOf(RowIndex row) const { return rowWeights ? (*rowWeights)[row] : 1; }
};

/// Holds the weights and stored gradients of a first-order method, and takes the steps that the method
/// plans (see kernels::Step). Rows are the units of its RowGroups. Nothing here chooses rows.
class Engine {
public:
    /// Σ dⱼ and Σ cⱼ‖dⱼ‖² over some rows, where dⱼ is gⱼ(w), less the stored gradient if asked.
    struct Moments {
        Vector sum;
        double squaredNorms = 0;
    };

    virtual ~Engine() = default;

    virtual void run(std::span<Step> steps, RowSpan rows) = 0;

    /// Stores the rows' gradients at the present weights, minus their mean if the table is centred.
    virtual void fillTable(RowSpan rows) = 0;

    /// Makes the present weights the anchor, and A the sum of the rows' gradients there. The first anchor
    /// is the starting point; Anchored and Admit steps take their stored gradients from it.
    virtual void setAnchor(RowSpan rows) = 0;

    /// Whether an Anchored step now reads its row's gradient at the anchor from memory.
    virtual bool remembersAnchor() const { return false; }

    /// Remembers the present weights, and goes back to them.
    virtual void mark() = 0;
    virtual void returnToMark() = 0;

    /// What the method reports for a column: the iterate, or the mean of the iterates.
    virtual Vector reportedWeights(std::size_t column) = 0;

    // For an engine with one column. None of these alters the run.
    virtual void read(Vector& weights, Vector& sum) = 0;
    virtual Moments moments(RowSpan rows, bool lessStored) = 0;
};

/// What is known of the engine that a problem and a spec will get.
struct EngineTraits {
    double bytesPerUnit = 0;   ///< What the table takes for each row or chunk, and one column.
    double costPerUnit = 0;    ///< Roughly the multiplications in a step on one of them.
    bool takesColumns = false; ///< Whether there may be several stepScales.
};

EngineTraits engineTraits(const Problem& problem, const EngineSpec& spec);

/// The fastest engine that serves the combination. The problem and the groups must outlive it.
std::unique_ptr<Engine> makeEngine(const Problem& problem, const EngineSpec& spec, const RowGroups& groups,
                                   const std::stop_token& stop);

} // namespace crescendo
