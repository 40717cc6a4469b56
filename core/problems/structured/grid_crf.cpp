#include "core/problems/structured/grid_beliefs.h"
#include "core/problems/structured/models.h"
#include "core/problems/structured/structured_problem.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

/// One row z for each pixel, such that p(its true value | its neighbours' true values) = 1/(1 + exp(−zᵀw)).
using PixelRows = Eigen::Matrix<double, Eigen::Dynamic, 4>;

/// Calls visit(s, t, across) for each pixel s and its neighbour t to the right or below.
template <class Visit>
void forEachEdge(std::size_t side, const Visit& visit) {
    for (std::size_t s = 0; s < side * side; ++s) {
        if ((s + 1) % side != 0) {
            visit(s, s + 1, true);
        }
        if (s + side < side * side) {
            visit(s, s + side, false);
        }
    }
}

PixelRows pixelRowsOf(const ImageSet& images, const Vector& noisy) {
    const auto sign = [&](std::size_t s) { return 2 * images.clean[s] - 1; };
    PixelRows rows(noisy.size(), 4);
    for (std::size_t s = 0; s < noisy.size(); ++s) {
        rows.row(eigenSize(s)) << 2 * sign(s), 2 * sign(s) * noisy[s], 0, 0;
    }
    forEachEdge(images.side, [&](std::size_t s, std::size_t t, bool) {
        const Eigen::RowVector4d edge =
            2 * sign(s) * sign(t) * Eigen::RowVector4d(0, 0, 1, std::abs(noisy[s] - noisy[t]));
        rows.row(eigenSize(s)) += edge;
        rows.row(eigenSize(t)) += edge;
    });
    return rows;
}

class ImageSums final : public StructuredProblem::ItemSums {
public:
    ImageSums(const std::vector<PixelRows>& images, std::stop_token stop)
        : images_(images), stop_(std::move(stop)) {}

    double add(RowSpan items, const Vector& w, Vector* gradient) override {
        CompensatedSum loss;
        for (const RowIndex item : items) {
            throwIfStopped(stop_);
            margins_.matrix().noalias() = images_[item] * view(w);
            tails_ = (-margins_.abs().min(700.0)).exp();
            // One logarithm serves many factors 1 + tail, each of which is at most 2.
            constexpr Eigen::Index block = 512;
            for (Eigen::Index first = 0; first < tails_.size(); first += block) {
                loss.add(
                    std::log((1 + tails_.segment(first, std::min(block, tails_.size() - first))).prod()));
            }
            loss.add(-margins_.min(0.0).sum());
            if (gradient != nullptr) {
                tails_ = (margins_ < 0).select(1.0, tails_) / (1 + tails_);
                view(*gradient).noalias() -= images_[item].transpose() * tails_.matrix();
            }
        }
        return loss.value();
    }

private:
    const std::vector<PixelRows>& images_;
    std::stop_token stop_;
    Eigen::ArrayXd margins_;
    Eigen::ArrayXd tails_;
};

class GridCrf final : public StructuredProblem {
public:
    GridCrf(Definition given, std::shared_ptr<const Dataset> data, const std::stop_token& stop)
        : StructuredProblem(std::move(given), std::move(data)), images_(items<ImageSet>()) {
        for (const Vector& noisy : images_.noisy) {
            throwIfStopped(stop);
            pixelRows_.push_back(pixelRowsOf(images_, noisy));
        }
        estimateSmoothness(allRows()[rows() / 2], stop);
    }

    std::unique_ptr<ItemSums> itemSums(std::stop_token stop) const override {
        return std::make_unique<ImageSums>(pixelRows_, std::move(stop));
    }
    double rowCost() const override { return 40 * real(images_.clean.size()); }

    std::vector<Picture> referencePictures() const override {
        std::vector<Picture> pictures{{"Clean image", images_.side}, {"Noisy image", images_.side}};
        pictures[0].shade(images_.clean, 0, 1);
        pictures[1].shade(shownImage(), -0.5, 1.5);
        return pictures;
    }
    Picture pictureOf(const Vector& w) const override {
        Picture picture{.side = images_.side};
        picture.shade(marginalsOf(shownImage(), w), 0, 1);
        return picture;
    }

private:
    const Vector& shownImage() const {
        return images_.noisy[(split().test.empty() ? split().train : split().test)[0]];
    }

    Vector marginalsOf(const Vector& noisy, const Vector& w) const {
        IsingGrid grid{images_.side, noisy, Vector(noisy.size()), Vector(noisy.size())};
        view(grid.field).array() = w[0] + w[1] * view(noisy).array();
        forEachEdge(images_.side, [&](std::size_t s, std::size_t t, bool across) {
            (across ? grid.rightward : grid.downward)[s] = w[2] + w[3] * std::abs(noisy[s] - noisy[t]);
        });
        return loopyMarginals(grid);
    }

    void scoreTestRows(const Vector& w, Measurement& measurement,
                       const std::stop_token& stop) const override {
        double wrong = 0;
        for (const RowIndex item : split().test) {
            throwIfStopped(stop);
            const Vector marginals = marginalsOf(images_.noisy[item], w);
            wrong += real(((view(marginals).array() > 0.5) != (view(images_.clean).array() > 0.5)).count());
        }
        measurement.testError = wrong / real(split().test.size() * images_.clean.size());
    }

    const ImageSet& images_;
    std::vector<PixelRows> pixelRows_;
};

} // namespace

/// With y = ±1 and intensities I, log p(y) = Σₛ yₛ(w₁ + w₂Iₛ) + Σₛₜ yₛyₜ(w₃ + w₄|Iₛ − Iₜ|) − log Z.
StructuredKind gridCrfKind() {
    return {.name = "grid-crf",
            .formula = "−Σ log p(pixel | its four neighbours, the noisy image)",
            .source = "Kumar and Hebert 2004",
            .needs = "the generator noisy-images",
            .noIntercept = "has a bias among its features",
            .make = makeStructured<GridCrf>};
}

} // namespace crescendo
