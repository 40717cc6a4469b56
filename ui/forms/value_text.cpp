#include "ui/forms/value_text.h"

#include "core/experiment/experiment_file.h"
#include "core/experiment/paths.h"
#include "core/support/text.h"

#include <QLocale>
#include <QRegularExpression>

#include <cmath>

namespace crescendo::ui {
namespace {

/// At the commas and semicolons that lie outside all brackets.
QStringList items(const QString& text) {
    QStringList parts{QString()};
    int depth = 0;
    for (const QChar c : text) {
        depth += c == '(' || c == '[' ? 1 : (c == ')' || c == ']' ? -1 : 0);
        if (depth == 0 && (c == ',' || c == ';')) {
            parts << QString();
        } else {
            parts.back() += c;
        }
    }
    if (parts.back().trimmed().isEmpty()) {
        parts.removeLast();
    }
    return parts;
}

/// Where the locale writes 0,01, that is one number unless it could also be two: nobody starts a list with
/// "0," or gives an item a leading zero.
QString withDecimalPoint(QString text, bool mayBeList) {
    static const QRegularExpression number(R"(\A\s*[-+]?(\d+),(\d+)([eE][-+]?\d+)?\s*\z)");
    const QRegularExpressionMatch match = number.match(text);
    const bool couldBeTwo = mayBeList && match.captured(1) != "0" && !match.captured(2).startsWith('0');
    return QLocale().decimalPoint() == "," && match.hasMatch() && !couldBeTwo ? text.replace(',', '.') : text;
}

Value listOf(const QStringList& parts);

Value itemOf(const QString& part) {
    const QString text = part.trimmed();
    if (text.startsWith('[') && text.endsWith(']')) {
        return listOf(items(text.mid(1, text.size() - 2)));
    }
    const std::optional<double> number = parseNumber(text.toStdString());
    // "nan" and "inf" can be names of classes or columns, but are no setting's number.
    return number && std::isfinite(*number) ? Value(*number) : Value(text.toStdString());
}

Value listOf(const QStringList& parts) {
    Value::List list;
    std::ranges::transform(parts, std::back_inserter(list), itemOf);
    return list;
}

} // namespace

Value valueFromText(const QString& text, const Parameter& parameter, bool allowsSweep) {
    if (text.trimmed().isEmpty()) {
        return {};
    }
    if (parameter.kind == Kind::Text) {
        return text.toStdString();
    }
    if (parameter.kind == Kind::Path) {
        return resolvedPath(text.toStdString());
    }
    if (parameter.kind == Kind::Table) {
        const QString braced = text.trimmed().startsWith('{') ? text : "{" + text + "}";
        Value table = parseSetting("table=" + braced.toStdString()).value;
        if (!table.isTable()) {
            throw InputError(R"(write names and values, as in beta = 0.9, rule = "plain", batch = [1, 10])");
        }
        return table;
    }
    if (allowsSweep && text.trimmed().startsWith('{')) {
        return parseSetting("range=" + text.trimmed().toStdString()).value;
    }
    if (parameter.kind == Kind::Column) {
        return parseNumber(text.toStdString()) ? itemOf(text) : Value(text.toStdString());
    }
    const bool mayBeList = parameter.takesList() || allowsSweep;
    const QString typed = parameter.kind == Kind::Names
                              ? QString(text).replace(u'−', '-')
                              : withDecimalPoint(QString(text).replace(u'−', '-'), mayBeList);
    const QStringList parts = items(typed);
    static const QRegularExpression digitsAroundComma(R"(\d,\d)");
    if (parts.size() > 1 && parameter.kind != Kind::Points && parameter.kind != Kind::Names &&
        typed.contains(digitsAroundComma)) {
        throw InputError("write decimals with a point and thousands with no comma; in a list, put a space "
                         "after each comma");
    }
    const bool bracketed =
        parts.size() == 1 && typed.trimmed().startsWith('[') && parameter.kind != Kind::Points;
    if (!bracketed && (parameter.takesList() || (allowsSweep && parts.size() > 1))) {
        return listOf(parts);
    }
    return itemOf(parts.size() == 1 ? parts[0] : typed);
}

} // namespace crescendo::ui
