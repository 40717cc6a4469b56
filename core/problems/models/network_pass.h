#pragma once

#include "core/kernels/model.h"
#include "core/problems/problem.h"
#include "core/support/buffer.h"

namespace crescendo {

/// Where the parts of a network lie in w: the hidden layer's weights W, feature after feature, the output
/// layer's V, unit after unit, and then the biases of each, which have no penalty.
struct NetworkShape {
    std::size_t features = 0;
    std::size_t hidden = 0;
    std::size_t outputs = 0;

    std::size_t outputWeights() const { return features * hidden; }
    std::size_t hiddenBiases() const { return outputWeights() + hidden * outputs; }
    std::size_t outputBiases() const { return hiddenBiases() + hidden; }
    std::size_t dimension() const { return outputBiases() + outputs; }
};

/// Takes rows forwards and backwards through a network, a tile at a time. Each layer is a linear model to the
/// tile kernels, which form its matrix products: the rows of the first are the data, dense or sparse, and
/// those of the second are the tile's activations.
class NetworkPass final : public BatchEvaluator {
public:
    struct Totals {
        double loss = 0;
        double errors = 0; ///< Misclassified rows.
    };

    /// `rows` has the data, the targets and the loss.
    NetworkPass(const NetworkShape& shape, const kernels::Model& rows, std::stop_token stop);

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override;

    /// Forwards only.
    Totals score(RowSpan rows, const Vector& w);

private:
    /// Whether W must be copied to give its rows the kernels' padding.
    bool padsHiddenLayer() const { return hiddenLayer_.width != shape_.hidden; }

    void load(const Vector& w);
    /// For the first `count` rows. It leaves their activations and the slopes of their outputs.
    void forward(RowSpan rows, std::size_t count, const Vector& w, Totals& totals);
    void findHiddenSlopes(std::size_t count);
    double squaredNormsOf(RowSpan tile) const;
    void addPadded(Vector& gradient);

    NetworkShape shape_;
    std::stop_token stop_;
    kernels::Model hiddenLayer_;
    kernels::Model outputLayer_;
    std::vector<RowIndex> positions_; ///< 0, 1, …: the rows of the output layer.
    Buffer<double> paddedWeights_;    ///< W and its gradient; empty unless padsHiddenLayer().
    Buffer<double> paddedGradient_;
    Buffer<double> outputWeights_; ///< V and its biases, as the output layer lays them out.
    Buffer<double> outputGradient_;
    Buffer<double> transposed_; ///< Vᵀ.
    Buffer<double> targets_;    ///< This and the rest hold one tile.
    Buffer<double> activations_;
    Buffer<double> outputSlopes_;
    Buffer<double> hiddenSlopes_;
};

} // namespace crescendo
