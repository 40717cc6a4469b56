#include "ui/export/report_text.h"

#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/claims.h"
#include "core/analysis/evidence.h"
#include "core/analysis/table_formats.h"
#include "core/experiment/experiment_file.h"
#include "core/experiment/tuned_settings.h"
#include "core/methods/catalogue.h"
#include "core/results/logged_metric.h"
#include "core/schedules/schedule.h"
#include "core/support/markup.h"
#include "core/support/text.h"
#include "ui/export/evidence_table.h"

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
    const std::string value = formatRounded(results.reference().objective, 10);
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
        {"Problem", problem.model + " model, " + problem.loss + " loss, λ = " + formatRounded(problem.l2, 3) +
                        ", λ₁ = " + formatRounded(problem.l1, 3) +
                        (problem.dimension > problem.penalised ? ", with an intercept" : ", no intercept")},
        {"Constants", (problem.estimatesSmoothness ? "L ≈ " : "L = ") + formatRounded(problem.smoothness, 3) +
                          ", μ = " + formatRounded(problem.convexity, 3) +
                          ", κ = " + formatRounded(problem.constant("kappa"), 3)},
        {"F*", optimumText(results)}};
    for (const std::string& warning : data.warnings) {
        rows.push_back({"Warning", warning});
    }
    return rows;
}

std::string inWords(const Parameter& parameter, const Value& value) {
    std::string name = parameter.title;
    if (name.size() > 1 && std::islower(static_cast<unsigned char>(name[1])) != 0) {
        name = lowerCase(name.substr(0, 1)) + name.substr(1);
    }
    if (value.isFlag()) {
        return name + (value.flag() ? " on" : " off");
    }
    const ScheduleKind* kind =
        value.isTable() ? findScheduleKind(value.table()["kind"].toPlainText()) : nullptr;
    if (kind == nullptr) {
        const std::map<std::string, std::string> plain{{"auto", "automatic"}, {"tune", "tuned"}};
        const auto word = plain.find(value.toPlainText());
        return name + " " + (word != plain.end() ? word->second : value.toPlainText());
    }
    const Options schedule(value.table(), kind->parameters, {});
    std::vector<std::string> parts;
    for (const Parameter& inner : std::span(kind->parameters).subspan(1)) {
        parts.push_back(inWords(inner, schedule.value(inner.key)));
    }
    return kind->name + " " + name + " with " + listedInWords(parts, parts.size());
}

/// The rarer settings only where they are given. The version, which the report names, fixes their defaults.
std::string settingsText(const Settings& run) {
    const Options options = runOptions(run, {});
    const Method& method = methodOf(run);
    std::vector<std::string> parts;
    for (const Parameter& parameter : std::span(method.parameters).subspan(1)) {
        const Value& value = options.value(parameter.key);
        if (!value.empty() && parameter.key != "hidden" &&
            (!parameter.advanced || options.given(parameter.key))) {
            const bool isPath = parameter.kind == Kind::Path;
            parts.push_back(
                inWords(parameter, isPath ? std::filesystem::path(value.text()).filename().string() : value));
        }
    }
    return method.title + (parts.empty() ? "" : ": " + joined(parts, "; "));
}

std::string aimOf(const Tuning& tuning) {
    std::string aim = "the final " + nameOfTuningValue(tuning.goesBy);
    if (tuning.forTarget) {
        aim = tuning.byIterations ? "the updates to the target" : "the passes to the target";
    }
    return aim + (tuning.goesBy == TuningValue::TestLoss ? ", so the test rows chose it," : "");
}

/// Empty if only the step was tuned.
std::string tunedKeysText(const Curve& curve) {
    std::vector<std::string> keys;
    std::ranges::transform(varyingKeysOf(curve.spec.candidates), std::back_inserter(keys), &RunKey::key);
    if (keys.empty()) {
        return {};
    }
    if (curve.member().tunesStep) {
        keys.emplace_back("step");
    }
    return " for " + listedInWords(keys, keys.size());
}

std::string tuningEffortText(const Results& results) {
    Vector trials;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            if (curve.result && curve.result->tuning) {
                trials.push_back(real(curve.result->tuning->trials.size()));
            }
        }
    }
    if (trials.size() < 2) {
        return {};
    }
    const auto [fewest, most] = std::ranges::minmax(trials);
    return "<p>Every tuned setting got the same search, which widens its range until the best value lies "
           "inside and then closes in. Each trial had the budget of a run. A run with more to tune therefore "
           "got more candidates: from " +
           formatExact(fewest) + " to " + formatExact(most) + " here.</p>\n";
}

std::string stepText(const Curve& curve, std::size_t rows) {
    if (!curve.result) {
        return "not run";
    }
    std::string text =
        std::isnan(curve.result->step) ? "by line search" : formatRounded(curve.result->step, 3);
    if (const auto& tuning = curve.result->tuning) {
        text += ": the best of " + counted(tuning->trials.size(), "candidate") + tunedKeysText(curve) +
                " by " + aimOf(*tuning) + " on " + counted(tuning->seeds, "other seed") + ", at a cost of " +
                formatRatio(real(tuning->gradients) / real(rows)) + " passes";
    }
    return text + (curve.result->warnings.empty() ? "" : ". " + joined(curve.result->warnings, " "));
}

std::string answerOn(const Plan& plan, const CaseResults& one) {
    const Answer answer = answerOf(plan, one, compareRuns(plan, one));
    std::string html = "<p class=\"answer\">" + htmlText(answer.text) + "</p>\n";
    for (const Caution& caution : answer.cautions) {
        html += "<p><b>Warning:</b> " + htmlText(caution.text) + "</p>\n";
    }
    return html;
}

std::string claimsSection(const Results& results) {
    std::string section;
    for (const char* key : {"source", "notes"}) {
        const Value& text = results.plan.experiment.general[key];
        section += text.empty() ? "" : "<p>" + htmlText(text.text()) + "</p>\n";
    }
    std::string claims;
    for (const Finding& finding : judgeClaims(results)) {
        claims += "<p>" + htmlText(finding.claim) + " <b>" + finding.outcomeText() + "</b></p>\n" +
                  evidenceHtml(finding) + "\n";
    }
    return section + (claims.empty()
                          ? ""
                          : "<h2>Claims</h2>\n<p>" + htmlText(dataOfClaims(results)) + "</p>\n" + claims);
}

std::string methodsSection(const Results& results) {
    Rows rows;
    std::vector<const Method*> used;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            rows.push_back({(one.title.empty() ? "" : one.title + ": ") + curve.spec.label,
                            settingsText(curve.member().settings), stepText(curve, one.definition.rows)});
            const Method* method = &methodOf(curve.member().settings);
            if (std::ranges::count(used, method) == 0) {
                used.push_back(method);
            }
        }
    }
    Rows sources;
    for (const Method* method : used) {
        sources.push_back({method->title, method->formula, method->source});
    }
    return "<h2>Methods</h2>\n" + tableOf({"Run", "Settings", "Step"}, rows) + tuningEffortText(results) +
           "<h2>Sources</h2>\n" + tableOf({"Method", "Rule", "Source"}, sources);
}

std::string bodyOnLogs(const Results& results) {
    const CaseResults& one = results.cases.at(0);
    Rows groups;
    for (const Curve& curve : one.curves) {
        groups.push_back({curve.spec.label, namesOfRuns(curve, SIZE_MAX)});
    }
    std::string body =
        "<h2>Comparison</h2>\n" + toHtml(tabulate(one, compareRuns(results.plan, one)).withoutDetails()) +
        "<h2>Logs</h2>\n<p>" + htmlText(one.describe()) + "</p>\n" + tableOf({"Group", "Runs"}, groups);
    for (const std::string& warning : one.data.warnings) {
        body += "<p><b>Warning:</b> " + htmlText(warning) + "</p>\n";
    }
    return body + "<h2>Reproducing this</h2>\n<p>Crescendo " + htmlText(results.maker.version) +
           ". Save this as experiment.toml, beside the logs, and give it to <code>crescendo "
           "run</code>.</p>\n<pre>" +
           htmlText(formatExperiment(results.plan.experiment, {})) + "</pre>\n";
}

} // namespace

std::string reportTitle(const Results& results) {
    const std::string title = results.plan.experiment.general["title"].toPlainText();
    std::vector<std::string> names;
    for (const CaseResults& one : results.cases) {
        if (std::ranges::count(names, one.data.name) == 0) {
            names.push_back(one.data.name);
        }
    }
    const std::string subject =
        results.plan.experiment.isOfLogs() ? "Training logs in " : "Methods compared on ";
    return title.empty() ? subject + listedInWords(names, 3) : title;
}

std::string reportAnswer(const Results& results) {
    if (results.cases.size() > 1) {
        return "<p class=\"answer\">" + htmlText(compareAcross(results).answer) + "</p>\n";
    }
    return answerOn(results.plan, results.cases.at(0));
}

std::string reportBody(const Results& results) {
    if (results.plan.experiment.isOfLogs()) {
        return claimsSection(results) + bodyOnLogs(results);
    }
    const bool hasSeveral = results.cases.size() > 1;
    std::string body = hasSeveral ? toHtml(tabulateAcross(results, compareAcross(results))) : "";
    body += claimsSection(results);
    for (const CaseResults& one : results.cases) {
        const std::string suffix = one.title.empty() ? "" : ": " + htmlText(one.title);
        body += "<h2>Comparison" + suffix + "</h2>\n" + (hasSeveral ? answerOn(results.plan, one) : "") +
                toHtml(tabulate(one, compareRuns(results.plan, one)).withoutDetails());
        body += "<h2>Data and problem" + suffix + "</h2>\n" + tableOf({}, dataRows(one));
    }
    return body + methodsSection(results) + "<h2>Reproducing this</h2>\n<p>Crescendo " +
           htmlText(results.maker.version) + ", with its " + htmlText(results.maker.instructionSet) +
           " kernels. Times are processor time" +
           (results.maker.processor.empty() ? "" : " on " + htmlText(results.maker.processor)) + ". Seed " +
           std::to_string(results.plan.seed) + ", " + counted(results.plan.repeats, "repeat") +
           ". Each repeat has a seed of its own, derived from that one and shared by all runs; tuning uses "
           "others. Save this as "
           "experiment.toml, beside any files that it names, and give it to <code>crescendo "
           "run</code>.</p>\n<pre>" +
           htmlText(formatExperiment(results.plan.experiment, {}, results.checksums())) + "</pre>\n";
}

} // namespace crescendo::ui
