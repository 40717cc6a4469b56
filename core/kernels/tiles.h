#pragma once

#include "core/kernels/model.h"

// The three phases of a pass over many rows. They work on a tile of rows at a time, which stays in the
// cache between them, and hand over `width` numbers per row in an array of tileCapacity × width.
namespace crescendo::kernels {

inline constexpr std::size_t tileCapacity = 64;

/// Scores of the first `count` of `rows`. The later rows, and their entries in `table`, are prefetched.
void tileScores(const Model& model, RowSpan rows, std::size_t count, const double* weights,
                const double* table, double* scores);

/// Turns scores into slopes. Unless null, `losses` and `errors` get the tile's sum of losses and its
/// number of misclassified rows: one of each per independent column.
void tileSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors);

/// The same losses and errors, where no slopes are needed. It spoils the scores.
void tileLosses(const Model& model, RowSpan rows, double* scores, double* losses, double* errors);

/// Replaces each value by its tanh. `count` is a multiple of the padding.
void applyTanh(double* values, std::size_t count);

/// gradient += Σ rowᵢ·slopesᵢᵀ.
void addTile(const Model& model, RowSpan rows, const double* slopes, double* gradient);

} // namespace crescendo::kernels
