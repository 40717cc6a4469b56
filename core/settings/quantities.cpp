#include "core/settings/quantities.h"

#include <algorithm>

namespace crescendo {
namespace {

/// The gaps and the best values follow from these without another run.
constexpr std::array recordedOnRequest{Quantity::Objective, Quantity::TestLoss, Quantity::GradientNorm,
                                       Quantity::Distance,  Quantity::Variance, Quantity::Distinct,
                                       Quantity::NoiseScale};

} // namespace

const std::array<QuantityInfo, quantityCount>& quantities() {
    using enum Quantity;
    static const std::array<QuantityInfo, quantityCount> all{{
        {Iteration, "iteration", "Iterations", "Steps taken."},
        {Gradients, "gradients", "Row gradients", "Work, counted in gradients of single rows."},
        {Passes, "passes", "Passes",
         "A pass is the work of computing the gradient of every row once: row gradients divided by n."},
        {Seconds, "seconds", "Seconds", "The solver's own processor time, without measuring or tuning."},
        {Batch, "batch", "Batch size", "Rows in the latest iteration.", true},
        {New, "new", "New rows", "Rows of the latest iteration that were not in the table."},
        {Resampled, "resampled", "Resampled rows", "Rows of the latest iteration that were in the table."},
        {Stored, "stored", "Stored rows", "Rows in the table."},
        {Step, "step", "Step size", "The step of the latest iteration.", true},
        {Objective, "objective", "Objective", "F(w), penalties included."},
        {Gap, "gap", "Gap F − F*",
         "The gap is how far the objective F still lies above its least value, F*; 0 is a perfect fit to the "
         "training problem.",
         true},
        {TestLoss, "test_loss", "Test loss", "The mean loss on the test rows, with no penalty."},
        {TestError, "test_error", "Test error",
         "The share of test rows, or of their words or pixels, that are misclassified."},
        {GradientNorm, "gradient_norm", "Gradient norm",
         "‖∇F‖; with an L1 penalty, of the shortest subgradient.", true},
        {TestGap, "test_gap", "Test gap",
         "The test loss minus that of the training optimum; it can be negative.", true},
        {BestObjective, "best_objective", "Best objective", "The least objective at any checkpoint so far."},
        {BestGap, "best_gap", "Best gap", "The least gap at any checkpoint so far.", true},
        {Distance, "distance", "Distance ‖w − w*‖", "From the optimum.", true},
        {Variance, "variance", "Variance of the estimate",
         "E‖y − Ey‖² of the next iteration's gradient estimate.", true},
        {Bias, "bias", "Bias of the estimate", "‖Ey − ∇F‖ of the next iteration's gradient estimate.", true},
        {TestF1, "test_f1", "Chunk F1", "Of the likeliest tags of the test sentences; higher is better."},
        {Stages, "stages", "Stages", "Anchors that an SVRG method has set."},
        {Sample, "sample", "Sample size", "The rows in play: a growing sample, an anchor's batch, or all n.",
         true},
        {Distinct, "distinct", "Distinct rows", "Rows used at least once."},
        {TableBytes, "table_bytes", "Table memory (bytes)", "What the stored gradients take.", true},
        {Computed, "computed", "Gradients computed",
         "Row gradients without those that are charged but read from memory."},
        {BestTestLoss, "best_test_loss", "Best test loss", "The least test loss at any checkpoint so far."},
        {NoiseScale, "noise_scale", "Noise scale",
         "The batch size at which the noise in a batch's gradient is as large as the true gradient: "
         "trace(Σ)/‖∇F‖².",
         true},
    }};
    return all;
}

const QuantityInfo& infoOf(Quantity quantity) {
    return quantities()[static_cast<std::size_t>(quantity)];
}

bool isQuantityKey(std::string_view key) {
    return std::ranges::count(quantities(), key, &QuantityInfo::key) > 0;
}

Quantity quantityNamed(std::string_view key) {
    const auto position = std::ranges::find(quantities(), key, &QuantityInfo::key) - quantities().begin();
    return quantities().at(static_cast<std::size_t>(position)).quantity;
}

std::vector<std::string> quantityKeys() {
    std::vector<std::string> keys;
    for (const QuantityInfo& info : quantities()) {
        keys.push_back(info.key);
    }
    return keys;
}

bool isProgress(Quantity quantity) {
    return quantity <= Quantity::Seconds || quantity == Quantity::Computed;
}

bool isSize(Quantity quantity) {
    return (quantity >= Quantity::Batch && quantity <= Quantity::Stored) ||
           (quantity >= Quantity::Stages && quantity <= Quantity::TableBytes);
}

bool isOfWeights(Quantity quantity) {
    return (quantity >= Quantity::Objective && quantity <= Quantity::Distance) ||
           quantity == Quantity::TestF1 || quantity == Quantity::BestTestLoss ||
           quantity == Quantity::NoiseScale;
}

bool needsTestRows(Quantity quantity) {
    return quantity == Quantity::TestLoss || quantity == Quantity::TestError ||
           quantity == Quantity::TestF1 || quantity == Quantity::TestGap ||
           quantity == Quantity::BestTestLoss;
}

double Checkpoint::reportedAs(std::string_view name) const {
    const auto found = std::ranges::find(reported, name, &Reported::value_type::first);
    return found == reported.end() ? notANumber : found->second;
}

void addReportedNames(const std::vector<Checkpoint>& trace, std::vector<std::string>& names) {
    for (const Checkpoint& checkpoint : trace) {
        for (const auto& [name, value] : checkpoint.reported) {
            if (std::ranges::count(names, name) == 0) {
                names.push_back(name);
            }
        }
    }
}

void Measures::add(Quantity quantity) {
    using enum Quantity;
    const bool free = quantity <= Step || quantity == Stages || quantity == Sample ||
                      quantity == TableBytes || quantity == Computed;
    if (free || has(quantity)) {
        return;
    }
    wanted_.set(static_cast<std::size_t>(quantity));
    if (quantity == Gap || quantity == BestObjective || quantity == BestGap || quantity == GradientNorm) {
        add(Objective);
    } else if (needsTestRows(quantity)) {
        add(TestLoss);
        add(TestError);
    } else if (quantity == Variance || quantity == Bias) {
        add(Variance);
        add(Bias);
    }
}

bool Measures::needsOptimum() const {
    return has(Quantity::Gap) || has(Quantity::BestGap) || has(Quantity::TestGap) || has(Quantity::Distance);
}

bool Measures::covers(const Measures& other) const {
    return (iterates || !other.iterates) && (pictures || !other.pictures) && (rowUses || !other.rowUses) &&
           (testNoise || !other.testNoise) && (someNoiseScales || !other.someNoiseScales) &&
           std::ranges::all_of(recordedOnRequest,
                               [&](Quantity quantity) { return has(quantity) || !other.has(quantity); });
}

Measures Measures::ofRepeat(std::size_t repeat) const {
    Measures own = *this;
    own.iterates = iterates && repeat == 0;
    own.pictures = pictures && repeat == 0;
    own.rowUses = rowUses && repeat == 0;
    own.testNoise = testNoise && repeat == 0;
    own.someNoiseScales = someNoiseScales && repeat == 0;
    return own;
}

Measures Measures::withoutOptimum() const {
    Measures own = *this;
    own.wanted_.reset(static_cast<std::size_t>(Quantity::Distance));
    return own;
}

std::string Measures::signature() const {
    std::string text = std::string(iterates ? "iterates " : "") + (pictures ? "pictures " : "") +
                       (rowUses ? "rows " : "") + (testNoise ? "noise " : "") +
                       (someNoiseScales ? "scales " : "");
    for (const Quantity quantity : recordedOnRequest) {
        text += has(quantity) ? infoOf(quantity).key + " " : "";
    }
    return text;
}

} // namespace crescendo
