// Row i has the probability pᵢ = (1/n + Lᵢ/ΣLⱼ)/2. Steps can then go by about twice the mean of the Lᵢ, and
// not by the largest, while the uniform half keeps every row's stored gradient fresh (Needell, Srebro and
// Ward 2014).
#include "core/methods/samplers/sampler.h"

#include <numeric>

namespace crescendo {
namespace {

Vector importanceWeights(const Vector& rowSmoothness) {
    const double mean =
        std::accumulate(rowSmoothness.begin(), rowSmoothness.end(), 0.0) / real(rowSmoothness.size());
    Vector weights;
    weights.reserve(rowSmoothness.size());
    for (const double smoothness : rowSmoothness) {
        weights.push_back(2 / (1 + smoothness / mean));
    }
    return weights;
}

/// Walker's alias method: a draw picks one of n equal slots, each of which is shared by at most two rows.
class ImportanceRule final : public SamplingRule {
public:
    explicit ImportanceRule(const SamplerSetup& setup)
        : random_(setup.seed, Stream::Draws), slots_(setup.rows) {
        std::vector<RowIndex> underfull;
        std::vector<RowIndex> overfull;
        const auto classify = [&](RowIndex row) {
            (slots_[row].ownShare < 1 ? underfull : overfull).push_back(row);
        };
        for (RowIndex row = 0; row < setup.rows; ++row) {
            slots_[row] = {1 / (*setup.rowWeights)[row], row};
            classify(row);
        }
        while (!underfull.empty() && !overfull.empty()) {
            Slot& filled = slots_[underfull.back()];
            filled.other = overfull.back();
            underfull.pop_back();
            overfull.pop_back();
            slots_[filled.other].ownShare -= 1 - filled.ownShare;
            classify(filled.other);
        }
    }

    /// A batch of n is all rows, so that growing batches still end as gradient descent.
    void draw(std::span<RowIndex> batch) override {
        if (batch.size() == slots_.size()) {
            std::iota(batch.begin(), batch.end(), RowIndex{0});
            return;
        }
        for (RowIndex& row : batch) {
            const RowIndex slot = random_.below(slots_.size());
            row = random_.uniform() < slots_[slot].ownShare ? slot : slots_[slot].other;
        }
    }

    std::vector<Draw> nextDraws(std::size_t count) override {
        Draw draw = Draw::countingFrom(0, slots_.size(), slots_.size(), count);
        draw.weighted = count < slots_.size();
        return {draw};
    }

private:
    struct Slot {
        double ownShare = 1;
        RowIndex other = 0;
    };

    Random random_;
    std::vector<Slot> slots_;
};

} // namespace

SamplerKind importanceSampler() {
    return {.name = "importance",
            .summary = "independent draws that favour rows with a large Lᵢ",
            .make = makeSamplingRule<ImportanceRule>,
            .rowWeights = importanceWeights};
}

} // namespace crescendo
