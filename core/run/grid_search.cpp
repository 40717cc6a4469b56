#include "core/run/grid_search.h"

#include <algorithm>

namespace crescendo {
namespace {

Vector widened(const GridSearch& search, double end, double direction) {
    Vector positions;
    for (std::size_t k = 1; k <= search.width; ++k) {
        const double wanted = std::round(end + direction * search.stride * real(k));
        const double position = std::clamp(wanted, std::ceil(search.lowest), std::floor(search.highest));
        if (direction * (position - (positions.empty() ? end : positions.back())) > 0) {
            positions.push_back(position);
        }
    }
    return positions;
}

/// The multiples of `spacing` between two positions.
Vector multiplesBetween(double low, double high, double spacing) {
    Vector positions;
    for (double k = std::floor(low / spacing) + 1; k * spacing < high; ++k) {
        positions.push_back(k * spacing);
    }
    return positions;
}

/// All within a stride of the best, unless such a round has been made there.
Vector allAround(const GridSearch& search, const Vector& tried, double best) {
    Vector positions = multiplesBetween(best - search.stride, best + search.stride, search.finest);
    std::erase_if(positions, [&](double position) { return std::ranges::binary_search(tried, position); });
    const bool hasOpenNeighbour = std::ranges::any_of(
        positions, [&](double position) { return std::abs(position - best) <= search.finest; });
    return hasOpenNeighbour ? positions : Vector();
}

} // namespace

Vector GridSearch::next(const Vector& tried, std::size_t best) const {
    const bool isFirst = best == 0;
    const bool isLast = best + 1 == tried.size();
    if (Vector beyond = isFirst || isLast ? widened(*this, tried[best], isFirst ? -1 : 1) : Vector();
        !beyond.empty()) {
        return beyond;
    }
    if (width > 1) {
        return allAround(*this, tried, tried[best]);
    }
    // One at a time, the wider side is halved.
    const Vector below = isFirst ? Vector() : multiplesBetween(tried[best - 1], tried[best], finest);
    const Vector above = isLast ? Vector() : multiplesBetween(tried[best], tried[best + 1], finest);
    const Vector& wider = below.size() > above.size() ? below : above;
    return wider.empty() ? Vector() : Vector{wider[wider.size() / 2]};
}

} // namespace crescendo
