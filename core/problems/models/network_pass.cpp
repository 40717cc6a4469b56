#include "core/problems/models/network_pass.h"

#include "core/kernels/tiles.h"
#include "core/support/errors.h"

#include <numeric>

namespace crescendo {
namespace {

kernels::Model outputLayerOver(const kernels::Model& hiddenLayer, std::size_t outputs) {
    const kernels::Model layer{.features = hiddenLayer.width,
                               .loss = hiddenLayer.loss,
                               .kernel = hiddenLayer.kernel,
                               .intercept = true};
    return layer.hasClasses() ? layer.withWideColumns(outputs) : layer;
}

double squaredLength(const double* values, std::size_t count) {
    return std::inner_product(values, values + count, values, 0.0);
}

} // namespace

NetworkPass::NetworkPass(const NetworkShape& shape, const kernels::Model& rows, std::stop_token stop)
    : shape_(shape),
      stop_(std::move(stop)),
      hiddenLayer_(rows.withWideColumns(shape.hidden)),
      outputLayer_(outputLayerOver(hiddenLayer_, shape.outputs)),
      positions_(kernels::tileCapacity),
      paddedWeights_(padsHiddenLayer() ? hiddenLayer_.arraySize() : 0),
      paddedGradient_(paddedWeights_.size()),
      outputWeights_(outputLayer_.arraySize()),
      outputGradient_(outputLayer_.arraySize()),
      transposed_(shape.outputs * hiddenLayer_.width),
      targets_(kernels::tileCapacity),
      activations_(kernels::tileCapacity * hiddenLayer_.width),
      outputSlopes_(kernels::tileCapacity * outputLayer_.width),
      hiddenSlopes_(activations_.size()) {
    std::iota(positions_.begin(), positions_.end(), RowIndex{0});
    outputLayer_.values = activations_.data();
    outputLayer_.targets = targets_.data();
}

void NetworkPass::load(const Vector& w) {
    for (std::size_t j = 0; padsHiddenLayer() && j < shape_.features; ++j) {
        std::copy_n(&w[j * shape_.hidden], shape_.hidden, &paddedWeights_[j * hiddenLayer_.width]);
    }
    for (std::size_t unit = 0; unit < shape_.hidden; ++unit) {
        for (std::size_t c = 0; c < shape_.outputs; ++c) {
            const double weight = w[shape_.outputWeights() + unit * shape_.outputs + c];
            outputWeights_[unit * outputLayer_.width + c] = weight;
            transposed_[c * hiddenLayer_.width + unit] = weight;
        }
    }
    std::copy_n(&w[shape_.outputBiases()], shape_.outputs, &outputWeights_[outputLayer_.interceptOffset()]);
}

void NetworkPass::forward(RowSpan rows, std::size_t count, const Vector& w, Totals& totals) {
    throwIfStopped(stop_);
    const std::size_t width = hiddenLayer_.width;
    const double* hiddenWeights = padsHiddenLayer() ? paddedWeights_.data() : w.data();
    kernels::tileScores(hiddenLayer_, rows, count, hiddenWeights, nullptr, activations_.data());
    const double* biases = &w[shape_.hiddenBiases()];
    for (std::size_t i = 0; i < count; ++i) {
        targets_[i] = hiddenLayer_.targets[rows[i]];
        for (std::size_t unit = 0; unit < shape_.hidden; ++unit) {
            activations_[i * width + unit] += biases[unit];
        }
    }
    kernels::applyTanh(activations_.data(), count * width);

    const RowSpan tile(positions_.data(), count);
    Totals own;
    kernels::tileScores(outputLayer_, tile, count, outputWeights_.data(), nullptr, outputSlopes_.data());
    kernels::tileSlopes(outputLayer_, tile, outputSlopes_.data(), &own.loss, &own.errors);
    totals.loss += own.loss;
    totals.errors += own.errors;
}

/// (output slopes)·Vᵀ, times tanh′ = 1 − tanh².
void NetworkPass::findHiddenSlopes(std::size_t count) {
    const std::size_t width = hiddenLayer_.width;
    std::fill_n(hiddenSlopes_.data(), count * width, 0.0);
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t c = 0; c < shape_.outputs; ++c) {
            const double slope = outputSlopes_[i * outputLayer_.width + c];
            for (std::size_t unit = 0; unit < width; ++unit) {
                hiddenSlopes_[i * width + unit] += slope * transposed_[c * width + unit];
            }
        }
    }
    for (std::size_t at = 0; at < count * width; ++at) {
        hiddenSlopes_[at] *= 1 - activations_[at] * activations_[at];
    }
}

/// A row's gradient in each layer is an outer product, of the layer's input and a 1 with its slopes.
double NetworkPass::squaredNormsOf(RowSpan tile) const {
    const std::size_t width = hiddenLayer_.width;
    double sum = 0;
    for (std::size_t i = 0; i < tile.size(); ++i) {
        sum +=
            (hiddenLayer_.squaredNorm(tile[i]) + 1) * squaredLength(&hiddenSlopes_[i * width], shape_.hidden);
        sum += outputLayer_.squaredNorm(i) *
               squaredLength(&outputSlopes_[i * outputLayer_.width], shape_.outputs);
    }
    return sum;
}

/// Moves what has gathered in the kernels' layout into the gradient.
void NetworkPass::addPadded(Vector& gradient) {
    const auto move = [&](double* from, std::size_t count, std::size_t to) {
        for (std::size_t k = 0; k < count; ++k) {
            gradient[to + k] += std::exchange(from[k], 0);
        }
    };
    for (std::size_t j = 0; padsHiddenLayer() && j < shape_.features; ++j) {
        move(&paddedGradient_[j * hiddenLayer_.width], shape_.hidden, j * shape_.hidden);
    }
    for (std::size_t unit = 0; unit < shape_.hidden; ++unit) {
        move(&outputGradient_[unit * outputLayer_.width], shape_.outputs,
             shape_.outputWeights() + unit * shape_.outputs);
    }
    move(&outputGradient_[outputLayer_.interceptOffset()], shape_.outputs, shape_.outputBiases());
}

double NetworkPass::add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) {
    load(w);
    double* hiddenGradient = padsHiddenLayer() ? paddedGradient_.data() : gradient.data();
    double* biasGradient = &gradient[shape_.hiddenBiases()];
    Totals totals;
    while (!rows.empty()) {
        const std::size_t count = std::min(rows.size(), kernels::tileCapacity);
        forward(rows, count, w, totals);
        findHiddenSlopes(count);
        kernels::addTile(outputLayer_, {positions_.data(), count}, outputSlopes_.data(),
                         outputGradient_.data());
        kernels::addTile(hiddenLayer_, rows.first(count), hiddenSlopes_.data(), hiddenGradient);
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t unit = 0; unit < shape_.hidden; ++unit) {
                biasGradient[unit] += hiddenSlopes_[i * hiddenLayer_.width + unit];
            }
        }
        if (squaredNorms != nullptr) {
            *squaredNorms += squaredNormsOf(rows.first(count));
        }
        rows = rows.subspan(count);
    }
    addPadded(gradient);
    return totals.loss;
}

NetworkPass::Totals NetworkPass::score(RowSpan rows, const Vector& w) {
    load(w);
    Totals totals;
    while (!rows.empty()) {
        const std::size_t count = std::min(rows.size(), kernels::tileCapacity);
        forward(rows, count, w, totals);
        rows = rows.subspan(count);
    }
    return totals;
}

} // namespace crescendo
