#include "ui/common/wording.h"

#include "core/data/loading/load.h"
#include "core/experiment/experiment.h"
#include "core/experiment/figure_settings.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"
#include "ui/figure/figure.h"

#include <QHash>
#include <QRegularExpression>

namespace crescendo::ui {
namespace {

/// Where a key has several labels, the section in front of it decides; otherwise the first of these.
QHash<QString, QString> labelsByKey() {
    QHash<QString, QString> labels;
    const auto add = [&](const QString& section, const Parameters& parameters) {
        for (const Parameter& parameter : parameters) {
            for (const QString& key : {section + "." + qt(parameter.key), qt(parameter.key)}) {
                if (!parameter.title.empty() && !labels.contains(key)) {
                    labels[key] = qt(parameter.title);
                }
            }
        }
    };
    add("data", dataParameters({}));
    for (const Method& method : methods()) {
        add("run", method.parameters);
    }
    add("problem", problemParameters());
    add("budget", budgetParameters());
    add("compare", compareParameters());
    add("figure", figureParameters());
    add("plot", plotParameters());
    add("", generalParameters());
    return labels;
}

QString sectionName(const QString& section, const QString& number) {
    static const QHash<QString, QString> names{
        {"run", "Method"}, {"case", "Data set"}, {"compare", "Details"}, {"figure", "Export"}};
    const QString name = names.value(section, section.left(1).toUpper() + section.mid(1));
    return number.isEmpty() ? name : name + " " + number;
}

} // namespace

QString inWindowWords(const QString& message) {
    static const QHash<QString, QString> labels = labelsByKey();
    // Quoted text; a table with or without a key; or a key, known by its backticks, underscore, "set" or "=".
    static const QRegularExpression part(
        R"("[^"]*"|\[\[?(?<table>data|problem|budget|compare|figure|run|plot|case)\]\]?(?: (?<number>\d+):)?(?: (?<key>[a-z_0-9.]+)(?= =|:))?)"
        R"(|`(?<loose>[a-z_0-9]+)`|(?<![\w/.-])(?<snake>[a-z]+(?:_[a-z]+)+)(?![\w/-]|\.\w)|(?<=[Ss]et |raise )(?<named>[a-z][a-z0-9]+)\b|\b(?<assigned>[a-z][a-z0-9]+)(?= = ))");
    if (message.contains(".toml")) {
        return message;
    }
    QString words;
    qsizetype done = 0;
    for (const QRegularExpressionMatch& match : part.globalMatch(message)) {
        QString replacement = match.captured();
        if (const QString table = match.captured("table"); !table.isEmpty()) {
            const QString key = match.captured("key");
            const QString last = key.section('.', -1);
            replacement =
                sectionName(table, match.captured("number")) +
                (key.isEmpty() ? "" : " ▸ " + labels.value(table + "." + key, labels.value(last, last)));
        }
        const QString key = match.captured("loose") + match.captured("snake") + match.captured("named") +
                            match.captured("assigned");
        if (labels.contains(key)) {
            replacement = "“" + labels[key] + "”";
        }
        words += message.mid(done, match.capturedStart() - done) + replacement;
        done = match.capturedEnd();
    }
    words += message.mid(done);
    return words.replace("; CRESCENDO_PYTHON can", "; Edit ▸ Python Interpreter can");
}

QString methodIdea(const Settings& run) {
    const Method* method = findMethod(run["method"].items().at(0).toPlainText());
    if (method == nullptr) {
        return {};
    }
    return QString("<b>%1.</b> %2")
        .arg(qt(method->title).toHtmlEscaped(), qt(method->summary).toHtmlEscaped());
}

QString methodHelp(const Settings& run) {
    const Method* method = findMethod(run["method"].items().at(0).toPlainText());
    if (method == nullptr) {
        return {};
    }
    return methodIdea(run) +
           QString("<br><i>%1</i><br>%2")
               .arg(qt(method->formula).toHtmlEscaped(), qt(method->source).toHtmlEscaped());
}

QString notationOfMethods() {
    return "A step is w ← w − αp, where p is g = y + λw unless an update rule says otherwise, and gᵢ is the "
           "gradient of row i. A table holds the latest gradients of t rows, and A is their sum. A batch has "
           "s rows from the table and u new ones, and D is the sum of their gradients less the stored ones.";
}

QString constantsHelp() {
    return "<qt><b>F*</b> is the least value of the objective, found by a separate, exact solve. A run's "
           "<b>gap</b> is how far it "
           "still lies above that. Certified means that F* is proven right to round-off.<br><b>L</b> is the "
           "greatest curvature "
           "of one row's loss, and limits the step. <b>μ</b> is the least curvature of the "
           "objective.<br><b>κ</b> = L/μ, the "
           "condition number, says how hard the problem is: methods need on the order of κ steps to make "
           "progress.</qt>";
}

} // namespace crescendo::ui
