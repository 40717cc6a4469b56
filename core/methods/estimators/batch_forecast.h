#pragma once

#include "core/methods/interface/size_forecast.h"
#include "core/methods/samplers/sampler.h"

namespace crescendo {

/// For a method whose schedule gives its batches.
class BatchForecast final : public OneSizeForecast {
public:
    BatchForecast(const Options& options, std::size_t rows)
        : OneSizeForecast(options, rows, "batch"), nested_(samplerNamed(options.text("sampling")).nests) {}

    Stretch advance(std::size_t k, std::size_t count) override {
        const std::size_t size = schedule().size(k, taken_);
        taken_ = nested_ ? std::max(size, taken_) : taken_ + count * size;
        return stretchOf(size, real(count * size));
    }

private:
    bool nested_;
    std::size_t taken_ = 0;
};

} // namespace crescendo
