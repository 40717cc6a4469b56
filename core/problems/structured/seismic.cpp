#include "core/problems/structured/helmholtz.h"
#include "core/problems/structured/models.h"
#include "core/problems/structured/structured_problem.h"
#include "core/support/memory.h"
#include "core/support/parallel.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Few enough that their fields stay small, and that a stop is noticed soon.
constexpr std::size_t shotsAtOnce = 8;
/// Of each source. It brings the misfit of a shot to the order of 1.
constexpr double sourceStrength = 30;

/// What the receivers record: a matrix for each frequency, with a column for each shot.
using Recordings = std::vector<Eigen::MatrixXcd>;

Helmholtz solverFor(const Survey& survey, std::size_t frequency) {
    return {survey.side, survey.spacing, survey.frequencies[frequency], view(survey.startVelocity).mean()};
}

Helmholtz::Fields fieldsOf(const Helmholtz& solver, const Survey& survey, RowSpan shots) {
    Helmholtz::Fields sources = Helmholtz::Fields::Zero(solver.nodes(), std::ssize(shots));
    for (std::size_t s = 0; s < shots.size(); ++s) {
        sources(solver.nodeOf(0, survey.shotColumns[shots[s]]), eigenSize(s)) = sourceStrength;
    }
    return solver.solve(sources);
}

Vector velocityAt(const Survey& survey, const Vector& w) {
    Vector velocity = survey.startVelocity;
    view(velocity).array() *= view(w).array().exp();
    return velocity;
}

class ShotSums final : public StructuredProblem::ItemSums {
public:
    ShotSums(const Survey& survey, const Recordings& recordings, std::stop_token stop)
        : survey_(survey), recordings_(recordings), stop_(std::move(stop)), shares_(recordings.size()) {}

    double add(RowSpan items, const Vector& w, Vector* gradient) override {
        Model& model = modelFor(w);
        parallelFor(shares_.size(),
                    [&](std::size_t f) { addFrequency(model, f, items, gradient != nullptr); });
        double loss = 0;
        for (const Share& share : shares_) {
            loss += share.loss;
            if (gradient != nullptr) {
                view(*gradient) += view(share.gradient);
            }
        }
        return loss;
    }

private:
    struct Factorised {
        std::optional<Helmholtz> solver;
        std::optional<bool> succeeded;
    };
    struct Model {
        Vector w;
        std::vector<Factorised> frequencies;
    };
    struct Share {
        double loss = 0;
        Vector gradient;
    };

    /// Weights that come back after others, as an SVRG anchor does, get a second model of their own.
    Model& modelFor(const Vector& w) {
        if (w == latest_.w || w == recurring_.w) {
            return w == latest_.w ? latest_ : recurring_;
        }
        Model& model = w == replaced_ ? recurring_ : latest_;
        replaced_ = std::exchange(model.w, w);
        model.frequencies.resize(shares_.size());
        for (Factorised& frequency : model.frequencies) {
            frequency.succeeded.reset();
        }
        return model;
    }

    // With r = P·u − d and the adjoint field a = H⁻¹Pᵀ·conj(r), the gradient of ‖r‖² is −2·Re(aᵀ·∂H·u).
    void addFrequency(Model& model, std::size_t f, RowSpan shots, bool withGradient) {
        auto& [solver, succeeded] = model.frequencies[f];
        throwIfStopped(stop_);
        if (!solver) {
            solver = solverFor(survey_, f);
        }
        if (!succeeded) {
            succeeded = solver->factorise(velocityAt(survey_, model.w));
        }
        Share& share = shares_[f];
        share.loss = *succeeded ? 0 : infinity;
        share.gradient.assign(model.w.size(), *succeeded ? 0 : notANumber);
        for (std::size_t first = 0; *succeeded && first < shots.size(); first += shotsAtOnce) {
            throwIfStopped(stop_);
            const RowSpan some = shots.subspan(first, std::min(shotsAtOnce, shots.size() - first));
            const Helmholtz::Fields fields = fieldsOf(*solver, survey_, some);
            Helmholtz::Fields residuals = Helmholtz::Fields::Zero(fields.rows(), fields.cols());
            const auto receivers = Eigen::seqN(solver->nodeOf(0, 0), eigenSize(survey_.side));
            for (Eigen::Index s = 0; s < fields.cols(); ++s) {
                residuals(receivers, s) =
                    fields(receivers, s) - recordings_[f].col(some[static_cast<std::size_t>(s)]);
                share.loss += residuals(receivers, s).squaredNorm();
            }
            if (withGradient) {
                solver->addSensitivity(fields, solver->solve(residuals.conjugate()), -2, share.gradient);
            }
        }
    }

    const Survey& survey_;
    const Recordings& recordings_;
    std::stop_token stop_;
    std::vector<Share> shares_; ///< One for each frequency.
    Model latest_;
    Model recurring_;
    Vector replaced_;
};

class Seismic final : public StructuredProblem {
public:
    Seismic(Definition given, std::shared_ptr<const Dataset> data, const std::stop_token& stop)
        : StructuredProblem(std::move(given), std::move(data)),
          survey_(items<Survey>()),
          recordings_(survey_.frequencies.size()) {
        requireMemory(2 * evaluatorBytes(), "[data] the factorisations for this many cells and frequencies");
        parallelFor(recordings_.size(), [&](std::size_t f) { record(f, stop); });
        estimateSmoothness(allRows()[rows() / 2], stop);
    }

    std::unique_ptr<ItemSums> itemSums(std::stop_token stop) const override {
        return std::make_unique<ShotSums>(survey_, recordings_, std::move(stop));
    }
    /// Cores share the frequencies instead, so that each matrix is factorised once.
    std::size_t mostParts() const override { return 1; }
    double rowCost() const override { return evaluatorBytes() / 4; }
    double evaluatorBytes() const override {
        return 2 * real(recordings_.size()) * Helmholtz::bytesFor(survey_.side);
    }

    std::vector<Picture> referencePictures() const override {
        const auto [low, high] = std::ranges::minmax(survey_.velocity);
        std::vector<Picture> pictures{velocityPicture("True velocity", survey_.velocity),
                                      velocityPicture("Start", velocityAt(survey_, definition().start))};
        pictures[0].note = formatRounded(low / 1000, 2) + " to " + formatRounded(high / 1000, 2) + " km/s";
        return pictures;
    }
    Picture pictureOf(const Vector& w) const override { return velocityPicture({}, velocityAt(survey_, w)); }

private:
    /// The true velocities give the recordings, with no noise.
    void record(std::size_t f, const std::stop_token& stop) {
        Helmholtz solver = solverFor(survey_, f);
        solver.factorise(survey_.velocity);
        recordings_[f].resize(eigenSize(survey_.side), std::ssize(survey_.shotColumns));
        for (RowIndex shot = 0; shot < survey_.shotColumns.size(); ++shot) {
            throwIfStopped(stop);
            recordings_[f].col(shot) =
                fieldsOf(solver, survey_, {&shot, 1}).middleRows(solver.nodeOf(0, 0), recordings_[f].rows());
        }
    }

    Picture velocityPicture(std::string title, const Vector& velocity) const {
        Picture picture{.title = std::move(title), .side = survey_.side, .coloured = true, .unit = "m/s"};
        const auto [low, high] = std::ranges::minmax(survey_.velocity);
        picture.shade(velocity, low, high);
        return picture;
    }

    const Survey& survey_;
    Recordings recordings_;
};

} // namespace

/// A cell's velocity is its starting one times exp(w).
StructuredKind seismicKind() {
    return {.name = "seismic",
            .formula = "Σ over frequencies of ‖d − P·H(w)⁻¹q‖²",
            .source = "Friedlander and Schmidt 2012",
            .needs = "the generator layered-earth",
            .noIntercept = "has none",
            .convex = false,
            .classifies = false,
            .make = makeStructured<Seismic>};
}

} // namespace crescendo
