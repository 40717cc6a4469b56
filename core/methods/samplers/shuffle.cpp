#include "core/methods/samplers/sampler.h"

namespace crescendo {
namespace {

class ShuffleRule final : public SamplingRule {
public:
    explicit ShuffleRule(const SamplerSetup& setup) : rows_(setup.rows), order_(setup.rows, setup.seed) {}

    /// A batch that spans two passes ends the old order and starts a new one without those rows.
    void draw(std::span<RowIndex> batch) override {
        const std::size_t old = std::min(batch.size(), rows_ - used_);
        const RowSpan ahead = order_.prefix(std::min(roundUp(used_ + old, Shuffle::drawnTogether), rows_));
        std::ranges::copy(ahead.subspan(used_, old), batch.begin());
        used_ += old;
        if (used_ == rows_) {
            used_ = batch.size() - old;
            std::ranges::copy(order_.restartWithout(old, used_), batch.subspan(old).begin());
        }
    }

    std::vector<Draw> nextDraws(std::size_t count) override {
        const std::size_t old = std::min(count, rows_ - used_);
        return {Draw::of(order_.after(used_), old), Draw::of(order_.prefix(used_), count - old)};
    }

private:
    std::size_t rows_;
    Shuffle order_;
    std::size_t used_ = 0; ///< In this pass.
};

} // namespace

SamplerKind shuffleSampler() {
    return {.name = "shuffle", .summary = "a new order in each pass", .make = makeSamplingRule<ShuffleRule>};
}

} // namespace crescendo
