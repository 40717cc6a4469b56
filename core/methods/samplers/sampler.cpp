#include "core/methods/samplers/sampler.h"

namespace crescendo {

SamplerKind nestedSampler();
SamplerKind shuffleSampler();
SamplerKind cyclicSampler();
SamplerKind importanceSampler();

const std::vector<SamplerKind>& samplerKinds() {
    static const std::vector<SamplerKind> kinds{{.name = "uniform", .summary = "independent draws"},
                                                nestedSampler(),
                                                shuffleSampler(),
                                                cyclicSampler(),
                                                importanceSampler()};
    return kinds;
}

const SamplerKind& samplerNamed(std::string_view name) {
    return *std::ranges::find(samplerKinds(), name, &SamplerKind::name);
}

Parameter samplingParameter(const std::vector<std::string>& names) {
    std::string help;
    for (const std::string& name : names) {
        help += (help.empty() ? "" : "; ") + name + ": " + samplerNamed(name).summary;
    }
    return {.key = "sampling",
            .title = "Sampling",
            .kind = Kind::Choice,
            .fallback = names.front(),
            .words = names,
            .help = help + ".",
            .advanced = true};
}

BatchSampler::BatchSampler(const SamplerKind& kind, const SamplerSetup& setup)
    : rows_(setup.rows),
      uniform_(setup.rows, setup.seed),
      rule_(kind.make != nullptr ? kind.make(setup) : nullptr) {}

std::vector<Draw> BatchSampler::nextDraws(std::size_t count) {
    return rule_ ? rule_->nextDraws(count) : std::vector{Draw::countingFrom(0, rows_, rows_, count)};
}

std::vector<RowIndex> BatchSampler::poolOfNextRow() {
    std::vector<Draw> draws = nextDraws(1);
    return std::move(std::ranges::find(draws, std::size_t{1}, &Draw::count)->pool);
}

} // namespace crescendo
