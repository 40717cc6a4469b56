#include "ui/export/report_text.h"

#include "core/analysis/answer.h"
#include "core/analysis/claims.h"
#include "core/analysis/table_formats.h"
#include "core/experiment/experiment_file.h"
#include "core/methods/catalogue.h"
#include "core/support/markup.h"
#include "core/support/text.h"

namespace crescendo::ui {
namespace {

using Rows = std::vector<std::vector<std::string>>;

std::string tableOf(const std::vector<std::string>& headings, const Rows& rows) {
    const auto rowOf = [](const std::vector<std::string>& cells, const std::string& tag) {
        std::string row;
        for (const std::string& cell : cells) {
            row.append("<" + tag).append(" align=\"left\">").append(htmlText(cell)).append("</" + tag + ">");
        }
        return row.empty() ? row : "<tr>" + row + "</tr>\n";
    };
    std::string table = "<table cellspacing=\"0\">\n" + rowOf(headings, "th");
    for (const auto& row : rows) {
        table += rowOf(row, "td");
    }
    return table + "</table>\n";
}

std::string optimumText(const CaseResults& results) {
    if (!results.optimum) {
        return "not needed";
    }
    const std::string value = formatExact(results.reference().objective);
    if (!results.optimum->certified()) {
        return value + ", the best value seen; no minimum could be certified";
    }
    const bool byConvexity = results.optimum->certificate == Optimum::Certificate::StrongConvexity;
    return value + ", certified by " + (byConvexity ? "‖∇F‖²/2μ" : "the Newton decrement") + " = " +
           formatRounded(results.optimum->errorBound, 2);
}

Rows dataRows(const CaseResults& results) {
    const DataSummary& data = results.data;
    const Problem::Definition& problem = results.definition;
    Rows rows{
        {"Data", data.name + " (" + data.format + ")"},
        {"Size", counted(problem.rows, "training row") + ", " + counted(problem.testRows, "test row") + ", " +
                     counted(problem.features, "feature") + ", " + counted(data.nonzeros, "non-zero")},
        data.description.empty()
            ? Rows::value_type{"Labels", data.describeLabels(20) +
                                             (data.label.empty() ? "" : "; " + data.describeLabelColumn())}
            : Rows::value_type{"Rows", data.description},
        {"Checksum", data.checksum + " (XXH3-128 of the rows and labels as the solvers get them)"},
        {"Problem", problem.loss + " loss, λ = " + formatRounded(problem.l2, 6) +
                        ", λ₁ = " + formatRounded(problem.l1, 6) +
                        (problem.dimension > problem.penalised ? ", with an intercept" : ", no intercept")},
        {"Constants", (problem.estimatesSmoothness ? "L ≈ " : "L = ") + formatRounded(problem.smoothness, 6) +
                          ", μ = " + formatRounded(problem.convexity, 6) +
                          ", κ = " + formatRounded(problem.constant("kappa"), 6)},
        {"F*", optimumText(results)}};
    for (const std::string& warning : data.warnings) {
        rows.push_back({"Warning", warning});
    }
    return rows;
}

/// Defaults included, so that the report does not depend on what they are in a later version.
std::string settingsText(const Settings& run) {
    const Options options = runOptions(run, {});
    std::vector<std::string> parts;
    for (const Parameter& parameter : methodOf(run, {}).parameters) {
        if (parameter.key == "keep") {
            break; // The keys from here on are about tuning and looks.
        }
        if (!options.value(parameter.key).empty()) {
            parts.push_back(parameter.key + " = " + options.value(parameter.key).toPlainText());
        }
    }
    return joined(parts, "; ");
}

std::string stepText(const Curve& curve) {
    if (!curve.result) {
        return "not run";
    }
    std::string text = std::isnan(curve.result->step) ? "by line search" : formatRounded(curve.result->step);
    if (const auto& tuning = curve.result->tuning) {
        text += ": the best of " + counted(tuning->trials.size(), "candidate") + " by the final " +
                (tuning->onTestRows ? "test loss, so the test rows chose it," : "objective") + " on " +
                counted(tuning->seeds, "other seed") + ", at a cost of " +
                counted(static_cast<std::size_t>(tuning->gradients), "gradient");
    }
    return text + (curve.result->warnings.empty() ? "" : ". " + joined(curve.result->warnings, " "));
}

std::string claimsSection(const Results& results) {
    std::string section;
    for (const char* key : {"source", "notes"}) {
        const Value& text = results.experiment.general[key];
        section += text.empty() ? "" : "<p>" + htmlText(text.text()) + "</p>\n";
    }
    Rows rows;
    for (const Finding& finding : judgeClaims(results)) {
        rows.push_back({finding.claim, finding.outcomeText(), finding.evidence});
    }
    return section + (rows.empty() ? "" : "<h2>Claims</h2>\n" + tableOf({"Claim", "Outcome", "Found"}, rows));
}

std::string methodsSection(const Results& results) {
    Rows rows;
    std::vector<const Method*> used;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            rows.push_back({(one.title.empty() ? "" : one.title + ": ") + curve.spec.label,
                            settingsText(curve.member().settings), stepText(curve)});
            const Method* method = &methodOf(curve.member().settings, {});
            if (std::ranges::count(used, method) == 0) {
                used.push_back(method);
            }
        }
    }
    Rows sources;
    for (const Method* method : used) {
        sources.push_back({method->title, method->formula, method->source});
    }
    return "<h2>Methods</h2>\n" + tableOf({"Run", "Settings", "Step"}, rows) + "<h2>Sources</h2>\n" +
           tableOf({"Method", "Rule", "Source"}, sources);
}

} // namespace

std::string reportTitle(const Results& results) {
    const std::string title = results.experiment.general["title"].toPlainText();
    return title.empty() ? "Methods compared on " + results.cases.at(0).data.name : title;
}

std::string reportAnswer(const Results& results) {
    std::string html;
    for (const CaseResults& one : results.cases) {
        const Answer answer = answerOf(results.experiment, one, compareRuns(results.experiment, one));
        const std::string title = one.title.empty() ? "" : "<b>" + htmlText(one.title) + ":</b> ";
        html += "<p class=\"answer\">" + title + htmlText(answer.text) + "</p>\n";
        for (const Caution& caution : answer.cautions) {
            html += "<p><b>Warning:</b> " + htmlText(caution.text) + "</p>\n";
        }
    }
    return html;
}

std::string reportBody(const Results& results) {
    std::string body = claimsSection(results);
    for (const CaseResults& one : results.cases) {
        const std::string suffix = one.title.empty() ? "" : ": " + htmlText(one.title);
        body += "<h2>Comparison" + suffix + "</h2>\n" +
                toHtml(tabulate(one, compareRuns(results.experiment, one)));
        body += "<h2>Data and problem" + suffix + "</h2>\n" + tableOf({}, dataRows(one));
    }
    const Options general = results.experiment.generalOptions();
    return body + methodsSection(results) + "<h2>Reproducing this</h2>\n<p>Crescendo " +
           htmlText(results.maker.version) + ", with its " + htmlText(results.maker.instructionSet) +
           " kernels. Seed " + general.value("seed").toToml() + ", " +
           counted(general.size("repeats"), "repeat") +
           ". Each repeat has a seed of its own, derived from that one and shared by all runs; tuning uses "
           "others. Save this as "
           "experiment.toml and give it to <code>crescendo run</code>.</p>\n<pre>" +
           htmlText(formatExperiment(results.experiment, {})) + "</pre>\n";
}

} // namespace crescendo::ui
