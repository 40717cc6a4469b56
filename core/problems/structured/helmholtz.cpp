#include "core/problems/structured/helmholtz.h"

#include <Eigen/SparseLU>

#include <numbers>
#include <stdexcept>

namespace crescendo {

struct Helmholtz::Factors {
    using Matrix = Eigen::SparseMatrix<std::complex<double>>;

    Matrix laplacian;
    Eigen::VectorXcd stretchedMass; ///< (ωh)²·sₓ·s_z.
    Eigen::VectorXcd mass;          ///< The same over v²; H is the Laplacian less this diagonal.
    /// H is reordered on both sides, and pivots stay on its diagonal where they can, which keeps the factors
    /// sparse.
    Eigen::PermutationMatrix<Eigen::Dynamic> order;
    Eigen::SparseLU<Matrix, Eigen::NaturalOrdering<int>> lu;
};

// Within the layer each coordinate is stretched by s = 1 + iσ/ω, which gives
//     −∂ₓ(s_z/sₓ·∂ₓu) − ∂_z(sₓ/s_z·∂_z u) − sₓ·s_z·(ω/v)²u = q.
Helmholtz::Helmholtz(std::size_t side, double spacing, double frequency, double typicalVelocity)
    : side_(side), width_(side + 2 * layer), factors_(std::make_unique<Factors>()) {
    const double omega = 2 * std::numbers::pi * frequency;
    // σ grows with the square of the depth, so that a head-on wave returns with a thousandth of its height.
    const double thickness = layer + 1;
    const double strongest = 1.5 * typicalVelocity * std::log(1000.0) / (thickness * spacing);
    const auto stretch = [&](double position) {
        const double depth = std::max({layer - position, position - real(layer + side - 1), 0.0}) / thickness;
        return std::complex(1.0, strongest * depth * depth / omega);
    };

    std::vector<Eigen::Triplet<std::complex<double>>> entries;
    factors_->stretchedMass.resize(nodes());
    const int width = static_cast<int>(width_);
    if (nodes() <= 0) {
        throw std::invalid_argument("a grid needs nodes");
    }
    for (int node = 0; node < nodes(); ++node) {
        const int z = node / width;
        const int x = node % width;
        factors_->stretchedMass(node) = omega * omega * spacing * spacing * stretch(x) * stretch(z);
        for (const auto& [dx, dz] : {std::pair(-1, 0), std::pair(1, 0), std::pair(0, -1), std::pair(0, 1)}) {
            const std::complex<double> link =
                dx != 0 ? stretch(z) / stretch(x + 0.5 * dx) : stretch(x) / stretch(z + 0.5 * dz);
            entries.emplace_back(node, node, link);
            if (std::min(x + dx, z + dz) >= 0 && std::max(x + dx, z + dz) < width) {
                entries.emplace_back(node, node + dx + dz * width, -link);
            }
        }
    }
    Factors::Matrix laplacian(nodes(), nodes());
    laplacian.setFromTriplets(entries.begin(), entries.end());
    Eigen::AMDOrdering<int>()(laplacian, factors_->order);
    factors_->laplacian = factors_->order.transpose() * laplacian * factors_->order;
    factors_->lu.isSymmetric(true);
    factors_->lu.setPivotThreshold(0.01);
    factors_->lu.analyzePattern(factors_->laplacian);
}

Helmholtz::Helmholtz(Helmholtz&&) noexcept = default;
Helmholtz& Helmholtz::operator=(Helmholtz&&) noexcept = default;
Helmholtz::~Helmholtz() = default;

double Helmholtz::bytesFor(std::size_t side) {
    return 3000 * real((side + 2 * layer) * (side + 2 * layer));
}

std::size_t Helmholtz::cellOf(Eigen::Index node) const {
    const auto inside = [&](std::size_t position) {
        return std::clamp(position, layer, layer + side_ - 1) - layer;
    };
    return inside(static_cast<std::size_t>(node) / width_) * side_ +
           inside(static_cast<std::size_t>(node) % width_);
}

bool Helmholtz::factorise(const Vector& velocity) {
    Factors& own = *factors_;
    own.mass = own.stretchedMass;
    for (Eigen::Index node = 0; node < nodes(); ++node) {
        own.mass(node) /= velocity[cellOf(node)] * velocity[cellOf(node)];
    }
    if (!(own.mass.cwiseAbs2().sum() < 1e100)) {
        return false;
    }
    Factors::Matrix matrix = own.laplacian;
    matrix.diagonal() -= Eigen::VectorXcd(own.order.transpose() * own.mass);
    own.lu.factorize(matrix);
    return own.lu.info() == Eigen::Success;
}

Helmholtz::Fields Helmholtz::solve(const Fields& sources) const {
    const Fields reordered = factors_->lu.solve(Fields(factors_->order.transpose() * sources));
    return factors_->order * reordered;
}

void Helmholtz::addSensitivity(const Fields& fields, const Fields& adjoints, double factor,
                               Vector& sums) const {
    const Eigen::VectorXcd products = fields.cwiseProduct(adjoints).rowwise().sum();
    for (Eigen::Index node = 0; node < nodes(); ++node) {
        sums[cellOf(node)] += 2 * factor * (factors_->mass(node) * products(node)).real();
    }
}

} // namespace crescendo
