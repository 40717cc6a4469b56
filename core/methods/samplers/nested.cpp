#include "core/methods/samplers/sampler.h"

namespace crescendo {
namespace {

class NestedRule final : public SamplingRule {
public:
    explicit NestedRule(const SamplerSetup& setup) : order_(setup.rows, setup.seed) {}

    void draw(std::span<RowIndex> batch) override {
        std::ranges::copy(order_.prefix(batch.size()), batch.begin());
        longest_ = std::max(longest_, batch.size());
    }

    std::vector<Draw> nextDraws(std::size_t count) override {
        const std::size_t known = std::min(longest_, count);
        return {Draw::of(order_.prefix(known), known), Draw::of(order_.after(known), count - known)};
    }

private:
    Shuffle order_;
    std::size_t longest_ = 0;
};

} // namespace

SamplerKind nestedSampler() {
    return {.name = "nested",
            .summary = "prefixes of one shuffle",
            .nests = true,
            .make = makeSamplingRule<NestedRule>};
}

} // namespace crescendo
