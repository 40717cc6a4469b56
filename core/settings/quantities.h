#pragma once

#include "core/support/numbers.h"

#include <array>
#include <bitset>
#include <string>

namespace crescendo {

/// What a checkpoint records, in the order of the columns of trace.csv.
enum class Quantity : std::uint8_t {
    Iteration,
    Gradients,
    Passes,
    Seconds,
    Batch,
    New,
    Resampled,
    Stored,
    Step,
    Objective,
    Gap,
    TestLoss,
    TestError,
    GradientNorm,
    TestGap,
    BestObjective,
    BestGap,
    Distance,
    Variance,
    Bias,
    TestF1,
    Stages,
    Sample,
    Distinct,
    TableBytes,
    Computed,
    BestTestLoss,
    NoiseScale,
};

inline constexpr std::size_t quantityCount = static_cast<std::size_t>(Quantity::NoiseScale) + 1;

struct QuantityInfo {
    Quantity quantity;
    std::string key;
    std::string title;
    std::string help;
    bool logarithmic = false; ///< Whether a log axis usually suits it.
};

const std::array<QuantityInfo, quantityCount>& quantities();
const QuantityInfo& infoOf(Quantity quantity);

bool isQuantityKey(std::string_view key);
/// The key must be known.
Quantity quantityNamed(std::string_view key);
std::vector<std::string> quantityKeys();

/// Whether the quantity counts work or time, and so can be the horizontal axis.
bool isProgress(Quantity quantity);

/// Whether it is a number of rows or bytes, which changes in steps.
bool isSize(Quantity quantity);
/// Whether it is measured at the weights, and so changes only when an iteration ends.
bool isOfWeights(Quantity quantity);
bool needsTestRows(Quantity quantity);

/// Diagnostics of a method's own, by name.
using Reported = std::vector<std::pair<std::string, double>>;

class Checkpoint {
public:
    Checkpoint() { values_.fill(notANumber); }

    /// NaN if the quantity does not apply or was not measured. Gaps are filled in by Reference::value().
    double operator[](Quantity quantity) const { return values_[static_cast<std::size_t>(quantity)]; }
    double& operator[](Quantity quantity) { return values_[static_cast<std::size_t>(quantity)]; }

    /// NaN if the iteration before it reported nothing under that name.
    double reportedAs(std::string_view name) const;

    Reported reported;

private:
    std::array<double, quantityCount> values_{};
};

/// Adds the names that are reported in the trace and are not yet listed.
void addReportedNames(const std::vector<Checkpoint>& trace, std::vector<std::string>& names);

/// What is to be computed at checkpoints. Counts of work and rows cost nothing, and are always recorded.
class Measures {
public:
    /// Also adds what the quantity is derived from.
    void add(Quantity quantity);
    bool has(Quantity quantity) const { return wanted_[static_cast<std::size_t>(quantity)]; }
    bool needsOptimum() const;
    bool covers(const Measures& other) const;

    /// Without what only the first repeat keeps, unless this is the first.
    Measures ofRepeat(std::size_t repeat) const;

    /// Without what cannot be measured before the optimum is known.
    Measures withoutOptimum() const;
    /// Equal for measures that make a run record the same.
    std::string signature() const;
    bool operator==(const Measures&) const = default;

    bool iterates = false;        ///< Keep the first repeat's weights at checkpoints,
    bool pictures = false;        ///< and the pictures that they give,
    bool rowUses = false;         ///< and how often some of the rows have been used,
    bool testNoise = false;       ///< and the noise of its final test loss,
    bool someNoiseScales = false; ///< and the noise scale at enough checkpoints for a line.

private:
    std::bitset<quantityCount> wanted_;
};

} // namespace crescendo
