#include "core/problems/models/linear_pass.h"

#include "core/kernels/tiles.h"
#include "core/support/errors.h"
#include "core/support/parallel.h"

#include <bit>

namespace crescendo {
namespace {

std::size_t classesOf(const kernels::Model& model) {
    return model.hasClasses() ? model.columns / model.classGroups : 1;
}

/// A tile of about 24 kB stays in the first-level cache from its scores to its gradient. With classes on
/// dense rows it is the weights that must be reused, by more rows.
std::size_t tileRowsFor(const kernels::Model& model, double entriesPerRow) {
    const std::size_t fewest = model.hasClasses() && !model.sparse() ? 32 : 8;
    return std::clamp(static_cast<std::size_t>(3000 / (entriesPerRow + 1)) / 8 * 8, fewest,
                      kernels::tileCapacity);
}

/// Calls visit(position in w, position in the array) for each entry of one iterate.
template <class Visit>
void forEachWeight(const kernels::Model& model, std::size_t firstColumn, const Visit& visit) {
    const std::size_t classes = classesOf(model);
    for (std::size_t c = 0; model.intercept && c < classes; ++c) {
        visit(model.features * classes + c, model.interceptOffset() + firstColumn + c);
    }
    if (model.width == 1) {
        for (std::size_t j = 0; j < model.features; ++j) {
            visit(j, j);
        }
        return;
    }
    for (std::size_t j = 0; j < model.features; ++j) {
        for (std::size_t c = 0; c < classes; ++c) {
            visit(j * classes + c, j * model.width + firstColumn + c);
        }
    }
}

} // namespace

LinearPass::LinearPass(const kernels::Model& model, double entriesPerRow, std::size_t mostRows,
                       std::stop_token stop)
    : model_(model),
      stop_(std::move(stop)),
      tileRows_(tileRowsFor(model, entriesPerRow)),
      // A part must outweigh both waking a thread and adding up its own sum.
      partRows_(static_cast<std::size_t>(std::max(2e5, 8 * real(model.features)) / (entriesPerRow + 8)) + 64),
      parts_(partsFor(mostRows)) {
    for (Part& part : parts_) {
        if (&part != parts_.data()) {
            part.sum.resize(model.arraySize());
        }
        part.slopes.resize(kernels::tileCapacity * model.width);
        part.ownSlopes.resize(model.classGroups > 1 ? tileRows_ * roundUp(classesOf(model), kernels::padding)
                                                    : 0);
        part.tileLosses.resize(model.width);
        part.tileErrors.resize(model.width);
        part.losses.resize(model.columns / classesOf(model));
        part.errors.resize(part.losses.size());
    }
}

std::size_t LinearPass::partsFor(std::size_t rows) const {
    return std::bit_floor(std::clamp<std::size_t>(rows / partRows_, 1, 16));
}

void LinearPass::run(RowSpan rows, const Request& request) {
    const std::size_t count = request.repeatsRows ? 1 : std::min(parts_.size(), partsFor(rows.size()));
    parallelFor(count, [&](std::size_t index) {
        Request own = request;
        own.sum = index == 0 || request.sum == nullptr ? request.sum : parts_[index].sum.data();
        own.rowsAfter = count == 1 ? request.rowsAfter : 0;
        const std::size_t first = rows.size() * index / count;
        runPart(parts_[index], rows.subspan(first, rows.size() * (index + 1) / count - first), own);
    });
    for (Part& part : std::span(parts_).first(count)) {
        collect(part, request);
    }
}

void LinearPass::collect(Part& part, const Request& request) {
    for (std::size_t i = 0; request.sum != nullptr && i < part.sum.size(); ++i) {
        request.sum[i] += std::exchange(part.sum[i], 0);
    }
    for (std::size_t c = 0; request.losses != nullptr && c < part.losses.size(); ++c) {
        request.losses[c] += std::exchange(part.losses[c], {}).value();
    }
    for (std::size_t c = 0; request.errors != nullptr && c < part.errors.size(); ++c) {
        request.errors[c] += std::exchange(part.errors[c], 0);
    }
    if (request.squaredNorms != nullptr) {
        *request.squaredNorms += std::exchange(part.squaredNorms, 0);
    }
}

void LinearPass::runPart(Part& part, RowSpan rows, const Request& request) const {
    while (!rows.empty()) {
        throwIfStopped(stop_);
        const std::size_t count = std::min(tileRows_, rows.size());
        if (request.use != TableUse::Recall) {
            kernels::tileScores(model_, {rows.data(), rows.size() + request.rowsAfter}, count,
                                request.weights, request.table, part.slopes.data());
        }
        runTile(part, rows.first(count), request);
        rows = rows.subspan(count);
    }
}

/// The softmax kernel takes one iterate, so each group of classes goes through it by itself.
void LinearPass::findSlopes(Part& part, RowSpan tile, const Request& request) const {
    const auto lossesOf = [&](std::size_t group) {
        return request.losses != nullptr ? &part.tileLosses[group] : nullptr;
    };
    const auto errorsOf = [&](std::size_t group) {
        return request.errors != nullptr ? &part.tileErrors[group] : nullptr;
    };
    if (model_.classGroups == 1) {
        const bool onlyMeasures = request.losses != nullptr && request.sum == nullptr &&
                                  request.table == nullptr && request.squaredNorms == nullptr;
        (onlyMeasures ? kernels::tileLosses : kernels::tileSlopes)(model_, tile, part.slopes.data(),
                                                                   lossesOf(0), errorsOf(0));
        return;
    }
    const kernels::Model single = model_.withWideColumns(classesOf(model_));
    for (std::size_t group = 0; group < model_.classGroups; ++group) {
        double* shared = &part.slopes[group * single.columns];
        for (std::size_t r = 0; r < tile.size(); ++r) {
            std::copy_n(shared + r * model_.width, single.columns, &part.ownSlopes[r * single.width]);
        }
        kernels::tileSlopes(single, tile, part.ownSlopes.data(), lossesOf(group), errorsOf(group));
        for (std::size_t r = 0; request.sum != nullptr && r < tile.size(); ++r) {
            std::copy_n(&part.ownSlopes[r * single.width], single.columns, shared + r * model_.width);
        }
    }
}

void LinearPass::runTile(Part& part, RowSpan tile, const Request& request) const {
    double* terms = part.slopes.data();
    const bool needsSlopes = request.use != TableUse::Recall && request.use != TableUse::Curvature &&
                             request.use != TableUse::Scores;
    if (needsSlopes) {
        findSlopes(part, tile, request);
    }
    for (std::size_t c = 0; request.losses != nullptr && c < part.losses.size(); ++c) {
        part.losses[c].add(part.tileLosses[c]);
    }
    for (std::size_t c = 0; request.errors != nullptr && c < part.errors.size(); ++c) {
        part.errors[c] += part.tileErrors[c];
    }
    if (request.use == TableUse::Weigh) {
        weigh(terms, tile, request.rowWeights);
    } else if (request.use != TableUse::None && request.use != TableUse::Scores) {
        useTable(terms, tile, request);
    }
    if (request.squaredNorms != nullptr) {
        part.squaredNorms += squaredNorms(terms, tile, request.rowWeights);
    }
    if (request.sum != nullptr) {
        kernels::addTile(model_, tile, terms, request.sum);
    }
}

void LinearPass::weigh(double* terms, RowSpan tile, const double* rowWeights) const {
    for (const RowIndex row : tile) {
        for (std::size_t c = 0; c < model_.columns; ++c) {
            terms[c] *= rowWeights[row];
        }
        terms += model_.width;
    }
}

void LinearPass::useTable(double* terms, RowSpan tile, const Request& request) const {
    const bool subtracts = request.use == TableUse::Subtract || request.use == TableUse::Replace;
    const bool stores = request.use == TableUse::Store || request.use == TableUse::Replace;
    for (const RowIndex row : tile) {
        double* stored = request.table + row * model_.columns;
        if (request.use == TableUse::Curvature) {
            model_.loss->applyCurvature({stored, model_.columns}, model_.targets[row], terms);
        } else if (request.use == TableUse::Recall) {
            std::copy_n(stored, model_.columns, terms);
        } else {
            for (std::size_t c = 0; c < model_.columns; ++c) {
                const double slope = terms[c];
                terms[c] = subtracts ? slope - stored[c] : slope;
                stored[c] = stores ? slope : stored[c];
            }
        }
        terms += model_.width;
    }
}

double LinearPass::squaredNorms(const double* terms, RowSpan tile, const double* rowWeights) const {
    double sum = 0;
    for (const RowIndex row : tile) {
        const double weight = rowWeights != nullptr ? rowWeights[row] : 1;
        sum +=
            weight * model_.squaredNorm(row) * std::inner_product(terms, terms + model_.columns, terms, 0.0);
        terms += model_.width;
    }
    return sum;
}

void packWeights(const kernels::Model& model, const Vector& w, std::size_t firstColumn, double* array) {
    forEachWeight(model, firstColumn, [&](std::size_t inW, std::size_t inArray) { array[inArray] = w[inW]; });
}

void addUnpacked(const kernels::Model& model, const double* array, std::size_t firstColumn, Vector& w,
                 double factor) {
    forEachWeight(model, firstColumn,
                  [&](std::size_t inW, std::size_t inArray) { w[inW] += factor * array[inArray]; });
}

} // namespace crescendo
