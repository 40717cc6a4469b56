#include "ui/figure/ticks.h"

#include "core/support/numbers.h"

namespace crescendo::ui {
namespace {

QString decimalLabel(double value, int decimals) {
    return QString::number(value, 'f', std::clamp(decimals, 0, 17)).replace('-', u'−');
}

int exponentOf(double value) {
    return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
}

QString linearLabel(double value, double step, double largest) {
    if (std::abs(value) < step / 2) {
        return "0";
    }
    const int exponent = exponentOf(largest);
    if (exponent >= -3 && exponent <= 4) {
        return decimalLabel(value, -exponentOf(step));
    }
    return decimalLabel(value / std::pow(10.0, exponent), exponent - exponentOf(step)) + u'×' +
           powerLabel(10, exponent);
}

std::vector<Tick> linearTicks(const Axis& axis, int most) {
    const double largest = std::max(std::abs(axis.low), std::abs(axis.high));
    const double rough =
        std::max({(axis.high - axis.low) / most, axis.wholeNumbers ? 1.0 : 0.0, 1e-14 * largest, 1e-290});
    double step = std::pow(10.0, exponentOf(rough));
    step *= rough <= step * 1.001 ? 1 : (rough <= 2.001 * step ? 2 : (rough <= 5.001 * step ? 5 : 10));
    std::vector<Tick> ticks;
    const double first = std::ceil(axis.low / step - 1e-9);
    for (int i = 0; i <= most && (first + i) * step <= axis.high + 1e-9 * step; ++i) {
        ticks.push_back({(first + i) * step, linearLabel((first + i) * step, step, largest)});
    }
    return ticks;
}

QString multipleLabel(int digit, int exponent, bool plain) {
    if (plain) {
        return decimalLabel(digit * std::pow(10.0, exponent), -exponent);
    }
    return (digit > 1 ? QString::number(digit) + u'×' : "") + powerLabel(10, exponent);
}

std::vector<Tick> logarithmicTicks(const Axis& axis, int most) {
    if (!(axis.low > 0 && axis.high < infinity)) {
        return {};
    }
    const double decades = std::log10(axis.high) - std::log10(axis.low);
    const int stride = std::max(1, static_cast<int>(std::ceil(decades / most)));
    const bool between = decades < 2 && 3 * decades <= most + 1;
    std::vector<Tick> ticks;
    for (int exponent = exponentOf(axis.low); exponent <= exponentOf(axis.high); ++exponent) {
        for (int digit = 1; digit < (2 * decades <= most + 3 ? 10 : 2); ++digit) {
            const double value = digit * std::pow(10.0, exponent);
            if (value < axis.low * (1 - 1e-9) || value > axis.high * (1 + 1e-9)) {
                continue;
            }
            QString label;
            if (between && (digit == 1 || digit == 2 || digit == 5)) {
                label = multipleLabel(digit, exponent, axis.low >= 1e-3 && axis.high < 1e5);
            } else if (digit == 1 && exponent % stride == 0) {
                label = powerLabel(10, exponent);
            }
            if (!label.isEmpty() || stride <= 3) {
                ticks.push_back({value, label});
            }
        }
    }
    return ticks;
}

} // namespace

QString powerLabel(int base, int exponent) {
    const QString digits = QStringLiteral(u"⁰¹²³⁴⁵⁶⁷⁸⁹");
    QString label = QString::number(base);
    for (const QChar c : QString::number(exponent)) {
        label += c == '-' ? QChar(u'⁻') : digits[c.digitValue()];
    }
    return label;
}

std::vector<Tick> ticksFor(const Axis& axis, int most) {
    most = std::clamp(most, 2, 12);
    std::vector<Tick> ticks;
    if (!axis.fixedTicks.empty()) {
        std::ranges::copy_if(axis.fixedTicks, std::back_inserter(ticks), [&](const Tick& tick) {
            return tick.value >= axis.low && tick.value <= axis.high;
        });
        const std::size_t stride = 1 + ticks.size() / static_cast<std::size_t>(most + 3);
        for (std::size_t i = 0; i < ticks.size(); ++i) {
            ticks[i].label = i % stride == 0 ? ticks[i].label : QString();
        }
        return ticks;
    }
    const auto labelled = [&] {
        return std::ranges::count_if(ticks, [](const Tick& tick) { return !tick.label.isEmpty(); });
    };
    // An axis needs three numbers to be read, even if that makes it a little more crowded than was asked.
    for (int allowed = most; allowed <= most + 4 && labelled() < 3; ++allowed) {
        ticks = axis.logarithmic && axis.high > 5 * axis.low ? logarithmicTicks(axis, allowed)
                                                             : linearTicks(axis, allowed);
    }
    return ticks;
}

} // namespace crescendo::ui
