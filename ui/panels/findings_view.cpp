#include "ui/panels/findings_view.h"

#include "core/analysis/claims.h"
#include "core/analysis/evidence.h"
#include "core/support/markup.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/export/evidence_table.h"

#include <QApplication>
#include <QScrollBar>

namespace crescendo::ui {
namespace {

QColor colorOf(Finding::Outcome outcome) {
    if (outcome == Finding::Outcome::Holds) {
        return currentPaper() == Paper::Dark ? QColor(0x4CC9A0) : QColor(0x007A59);
    }
    return outcome == Finding::Outcome::DoesNotHold
               ? errorColor()
               : QApplication::palette().color(QPalette::PlaceholderText);
}

/// Such as "2 of 3 claims hold; 1 is within noise."
QString summaryOf(const std::vector<Finding>& findings) {
    using enum Finding::Outcome;
    const auto countOf = [&](Finding::Outcome outcome) {
        return std::ranges::count(findings, outcome, &Finding::outcome);
    };
    QStringList parts{qt(std::to_string(countOf(Holds)) + " of " + counted(findings.size(), "claim") +
                         (countOf(Holds) == 1 ? " holds" : " hold"))};
    for (const auto& [outcome, ofOne, ofSeveral] :
         {std::tuple(WithinNoise, "%1 is within noise", "%1 are within noise"),
          std::tuple(DoesNotHold, "%1 does not", "%1 do not"),
          std::tuple(NotJudged, "%1 is not judged", "%1 are not judged")}) {
        if (const auto count = countOf(outcome); count > 0) {
            parts << QString(count == 1 ? ofOne : ofSeveral).arg(count);
        }
    }
    return parts.join("; ") + '.';
}

} // namespace

FindingsView::FindingsView(Workbench& workbench, QWidget* parent)
    : QTextBrowser(parent), workbench_(workbench) {
    setObjectName("findings");
    setAccessibleName(tr("Claims and findings"));
    refreshTimer_.setSingleShot(true);
    connect(&refreshTimer_, &QTimer::timeout, this, &FindingsView::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, [this] {
        if (!refreshTimer_.isActive() || !workbench_.runs.isBusy()) {
            refreshTimer_.start(workbench_.runs.isBusy() ? 300 : 0);
        }
    });
}

void FindingsView::refresh() {
    const QString quiet = palette().color(QPalette::PlaceholderText).name();
    // Until all is done, F* or the best value seen may still change.
    const bool ready = !workbench_.runs.isBusy() && workbench_.runs.isCurrent();
    const Experiment& experiment = workbench_.experiment();
    std::vector<Finding> findings = ready ? judgeClaims(workbench_.results()) : std::vector<Finding>();
    findings.resize(experiment.claims.size(), {.outcome = Finding::Outcome::NotJudged});

    // All claims come first, a line each, and their evidence below.
    QString claims;
    QString evidence;
    for (std::size_t c = 0; c < findings.size(); ++c) {
        const QString text = qt(htmlText(experiment.claims[c]["text"].text()));
        const QString outcome = workbench_.runs.isBusy() ? tr("running") : qt(findings[c].outcomeText());
        claims +=
            QString("<tr><td style='white-space: nowrap; color: %1'><b>%2</b>&nbsp;</td><td>%3</td></tr>")
                .arg(colorOf(findings[c].outcome).name(), outcome, text);
        evidence += QString("<p>%1</p><div style='color: %2'>%3</div>")
                        .arg(text, quiet, qt(evidenceHtml(findings[c])));
    }
    const QString summary =
        ready ? summaryOf(findings) : tr("The claims are judged when the runs have finished.");
    const QString html = tr("<p style='margin: 0'><b>%1</b> %2</p><table "
                            "cellpadding='1'>%3</table><h4>Evidence</h4>%4<p style='color: %5'>%6<br>%7</p>")
                             .arg(summary, qt(htmlText(dataOfClaims(workbench_.results()))), claims, evidence,
                                  quiet, qt(htmlText(experiment.general["source"].toPlainText())),
                                  qt(htmlText(experiment.general["notes"].toPlainText())));
    if (std::exchange(shown_, html) != html) {
        const int position = verticalScrollBar()->value();
        setHtml(html);
        verticalScrollBar()->setValue(position);
    }
}

} // namespace crescendo::ui
