#include "core/methods/samplers/sampler.h"

namespace crescendo {
namespace {

class CyclicRule final : public SamplingRule {
public:
    explicit CyclicRule(const SamplerSetup& setup) : rows_(setup.rows) {}

    void draw(std::span<RowIndex> batch) override {
        for (RowIndex& row : batch) {
            row = static_cast<RowIndex>(next_);
            next_ = next_ + 1 == rows_ ? 0 : next_ + 1;
        }
    }

    std::vector<Draw> nextDraws(std::size_t count) override {
        return {Draw::countingFrom(next_, count, rows_, count)};
    }

private:
    std::size_t rows_;
    std::size_t next_ = 0;
};

} // namespace

SamplerKind cyclicSampler() {
    return {.name = "cyclic", .summary = "the file's order", .make = makeSamplingRule<CyclicRule>};
}

} // namespace crescendo
