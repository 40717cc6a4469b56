#pragma once

#include "core/kernels/model.h"
#include "core/support/buffer.h"

#include <stop_token>

namespace crescendo {

/// Sums over many rows of a linear model, made of the tile kernels. Arrays are laid out as the model says.
class LinearPass {
public:
    enum class TableUse : std::uint8_t {
        None,
        Store,     ///< storedⱼ = gⱼ.
        Subtract,  ///< Each term is gⱼ − storedⱼ.
        Replace,   ///< Both.
        Recall,    ///< Each term is storedⱼ.
        Curvature, ///< Each term is ∇²ℓⱼ·weights, at the point whose slopes are stored.
        Weigh,     ///< Each term is gⱼ times the row's weight; the table plays no part.
        Scores,    ///< Each term is aⱼaⱼᵀ·weights; the loss and the table play no part.
    };

    /// Every output is optional, and is added to.
    struct Request {
        const double* weights = nullptr;
        double* sum = nullptr; ///< Of the terms.
        double* table = nullptr;
        TableUse use = TableUse::None;
        double* losses = nullptr;           ///< One per independent column.
        double* errors = nullptr;           ///< Likewise.
        double* squaredNorms = nullptr;     ///< Of the terms, for a model with one iterate.
        bool repeatsRows = false;           ///< Then one thread does it all, so that two never store one row.
        const double* rowWeights = nullptr; ///< For Weigh. Unless null, they also multiply the squared norms.
        /// How many follow the list in memory, and will be asked for next. They are prefetched.
        std::size_t rowsAfter = 0;
    };

    /// `mostRows` is the length of the longest list that it will be given.
    LinearPass(const kernels::Model& model, double entriesPerRow, std::size_t mostRows, std::stop_token stop);

    /// A long list is cut into parts, which idle cores share. The cuts depend on the sizes alone and the
    /// parts are added in order, so the result does not depend on the number of cores.
    void run(RowSpan rows, const Request& request);

private:
    struct Part {
        Buffer<double> sum; ///< Zero between runs. The first part adds to the request's own.
        Buffer<double> slopes;
        Buffer<double> ownSlopes; ///< Of one group of classes.
        Buffer<double> tileLosses;
        Buffer<double> tileErrors;
        std::vector<CompensatedSum> losses;
        Vector errors;
        double squaredNorms = 0;
    };

    std::size_t partsFor(std::size_t rows) const;
    void runPart(Part& part, RowSpan rows, const Request& request) const;
    void findSlopes(Part& part, RowSpan tile, const Request& request) const;
    void runTile(Part& part, RowSpan tile, const Request& request) const;
    void weigh(double* terms, RowSpan tile, const double* rowWeights) const;
    void useTable(double* terms, RowSpan tile, const Request& request) const;
    double squaredNorms(const double* terms, RowSpan tile, const double* rowWeights) const;
    static void collect(Part& part, const Request& request);

    kernels::Model model_;
    std::stop_token stop_;
    std::size_t tileRows_;
    std::size_t partRows_;
    std::vector<Part> parts_;
};

/// Copies w, which has `classes` entries for each feature and then for the intercept, into an array,
/// from column `firstColumn` on.
void packWeights(const kernels::Model& model, const Vector& w, std::size_t firstColumn, double* array);

/// The reverse: w += factor·(its columns of the array).
void addUnpacked(const kernels::Model& model, const double* array, std::size_t firstColumn, Vector& w,
                 double factor = 1);

} // namespace crescendo
