#pragma once

#include "core/methods/samplers/draws.h"
#include "core/settings/parameter.h"

#include <memory>

// A sampler says which rows come next: the values of `sampling`. Each is one file in this folder, and is
// listed in sampler.cpp.
namespace crescendo {

/// One way of drawing batches, in mid-run.
class SamplingRule {
public:
    virtual ~SamplingRule() = default;
    virtual void draw(std::span<RowIndex> batch) = 0;

    /// The independent draws that would make up the next batch, given the batches so far. The exact variance
    /// of an estimate follows from them.
    virtual std::vector<Draw> nextDraws(std::size_t count) = 0;
};

struct SamplerSetup {
    std::size_t rows = 0;
    std::uint64_t seed = 0;
    const Vector* rowWeights = nullptr; ///< What the kind's rowWeights() gave.
};

struct SamplerKind {
    std::string name;
    std::string summary;
    bool nests = false; ///< Each batch holds the one before, so it suits only batches that grow.

    /// Null for uniform draws, which BatchSampler makes itself.
    std::unique_ptr<SamplingRule> (*make)(const SamplerSetup& setup) = nullptr;

    /// For a sampler that takes row i with a probability pᵢ of its own: 1/(npᵢ), by which the row's term in
    /// the estimate is multiplied, so that its mean stays the same. It is given each row's Lᵢ.
    Vector (*rowWeights)(const Vector& rowSmoothness) = nullptr;
};

/// SamplerKind::make for a class of rule.
template <class Rule>
std::unique_ptr<SamplingRule> makeSamplingRule(const SamplerSetup& setup) {
    return std::make_unique<Rule>(setup);
}

/// The first is the usual default.
const std::vector<SamplerKind>& samplerKinds();
const SamplerKind& samplerNamed(std::string_view name);

/// The key `sampling`, with these kinds to choose from and the first as its default.
Parameter samplingParameter(const std::vector<std::string>& names);

/// Draws batches by a kind's rule. Uniform draws are inlined, because a call for each row would be a tenth of
/// a short step.
class BatchSampler {
public:
    BatchSampler(const SamplerKind& kind, const SamplerSetup& setup);

    void draw(std::span<RowIndex> batch) {
        if (rule_) {
            rule_->draw(batch);
        } else {
            uniform_.draw(rows_, batch);
        }
    }

    std::vector<Draw> nextDraws(std::size_t count);

    /// The rows that a batch of one could be.
    std::vector<RowIndex> poolOfNextRow();

private:
    std::size_t rows_;
    SubsetDrawer uniform_;
    std::unique_ptr<SamplingRule> rule_;
};

} // namespace crescendo
