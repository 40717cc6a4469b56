#pragma once

#include "core/experiment/plan.h"
#include "ui/figure/figure.h"

namespace crescendo::ui {

/// Print is in colour, with markers that tell the curves apart if it ends up grey after all.
enum class Paper : std::uint8_t { Light, Dark, Print, Greyscale };

inline constexpr int paletteSize = 12;

/// From the colour-blind-safe schemes of Okabe and Ito, and of Paul Tol.
QColor paletteColor(int index);

/// A run's own colour, or else that of its place.
QColor runColor(const std::string& own, std::size_t run);

/// How a curve is drawn everywhere. The members of a sweep get shades of their run's colour.
Stroke strokeOf(const Plan& plan, const CurveSpec& curve, Paper paper);

/// The background of the region in which a model is good enough.
QColor goodEnoughShade(Paper paper);

/// Runs evenly in lightness from dark blue at 0 to yellow at 1, after viridis.
QColor rampColor(double share);

inline CurveId idOf(const CurveSpec& curve) {
    return {static_cast<int>(curve.run), static_cast<int>(curve.member)};
}

} // namespace crescendo::ui
