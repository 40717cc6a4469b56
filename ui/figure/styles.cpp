#include "ui/figure/styles.h"

namespace crescendo::ui {
namespace {

QColor mixed(const QColor& from, const QColor& to, double share) {
    const auto mix = [&](int a, int b) { return static_cast<int>(std::lround(std::lerp(a, b, share))); };
    return {mix(from.red(), to.red()), mix(from.green(), to.green()), mix(from.blue(), to.blue())};
}

QColor memberColor(const Plan& plan, const CurveSpec& curve) {
    const QColor own = runColor(plan.runs[curve.run].color, curve.run);
    if (curve.members == 1) {
        return own;
    }
    const double share = real(curve.member) / real(curve.members - 1);
    if (plan.runs.size() == 1 && plan.runs[0].color.empty()) {
        return curve.members <= 6 ? paletteColor(static_cast<int>(curve.member)) : rampColor(0.9 * share);
    }
    // Even steps of brightness, however dark the run's own colour is.
    const double grey = qGray(own.rgb());
    const double wanted = std::lerp(185, 45, share);
    return wanted > grey ? mixed(own, Qt::white, (wanted - grey) / (255 - grey))
                         : mixed(own, Qt::black, 1 - wanted / grey);
}

QColor onDarkPaper(const QColor& color) {
    // Lightened alike, the palette's three blues would run together, and so would its two reds.
    constexpr std::array<QRgb, paletteSize> forPalette{0x2F86F0, 0xF0702A, 0x19B888, 0xF7B4DA,
                                                       0xF0C030, 0xA5EEF5, 0xB48CFF, 0xE8467C,
                                                       0x9AA83A, 0xA0A0A0, 0xFFFFFF, 0xB98A60};
    for (int index = 0; index < paletteSize; ++index) {
        if (color == paletteColor(index)) {
            return forPalette.at(static_cast<std::size_t>(index));
        }
    }
    constexpr int leastGrey = 125;
    const int grey = qGray(color.rgb());
    return grey < leastGrey ? mixed(color, Qt::white, real(leastGrey - grey) / real(255 - grey)) : color;
}

Dash dashOf(const RunLook& run, std::size_t automatic) {
    const std::array<std::string_view, 4> names{"solid", "dashed", "dotted", "dash-dot"};
    const auto chosen = static_cast<std::size_t>(std::ranges::find(names, run.line) - names.begin());
    return static_cast<Dash>(chosen < names.size() ? chosen : automatic % names.size());
}

} // namespace

QColor paletteColor(int index) {
    constexpr std::array<QRgb, paletteSize> colors{0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                                   0xE69F00, 0x56B4E9, 0x332288, 0x882255,
                                                   0x999933, 0x777777, 0x9B30FF, 0x7A4A12};
    return colors.at(static_cast<std::size_t>(index % paletteSize));
}

QColor goodEnoughShade(Paper paper) {
    constexpr QRgb paleGreen = 0xEAF6EA;
    constexpr QRgb darkGreen = 0x24362A;
    constexpr QRgb paleGrey = 0xF0F0F0;
    if (paper == Paper::Dark) {
        return darkGreen;
    }
    return paper == Paper::Greyscale ? paleGrey : paleGreen;
}

QColor rampColor(double share) {
    constexpr std::array<QRgb, 5> stops{0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};
    const double position = std::clamp(share, 0.0, 1.0) * 4;
    const std::size_t before = std::min<std::size_t>(static_cast<std::size_t>(position), 3);
    return mixed(stops.at(before), stops.at(before + 1), position - real(before));
}

QColor runColor(const std::string& own, std::size_t run) {
    return own.empty() ? paletteColor(static_cast<int>(run)) : QColor(qt(own));
}

Stroke strokeOf(const Plan& plan, const CurveSpec& curve, Paper paper) {
    const RunLook& run = plan.runs[curve.run];
    // Four dashes and seven markers give 28 different pairs.
    std::size_t place = curve.member;
    for (std::size_t earlier = 0; earlier < curve.run; ++earlier) {
        place += plan.runs[earlier].hidden ? 0U : 1U;
    }
    const auto marker = static_cast<Marker>(1 + place % 7);
    if (paper == Paper::Greyscale) {
        const int grey = std::array{0, 90, 135}.at(curve.run % 3);
        return {QColor(grey, grey, grey), dashOf(run, place), marker, run.lineWidth};
    }
    QColor color = memberColor(plan, curve);
    if (paper == Paper::Dark) {
        color = onDarkPaper(color);
    }
    // The shades of neighbours in a sweep would be too alike alone.
    const std::size_t dash = (place - curve.member) / paletteSize + curve.member % 3;
    return {color, dashOf(run, dash), paper == Paper::Print ? marker : Marker::None, run.lineWidth};
}

} // namespace crescendo::ui
