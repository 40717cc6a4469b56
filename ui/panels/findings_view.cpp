#include "ui/panels/findings_view.h"

#include "core/analysis/claims.h"
#include "core/analysis/evidence.h"
#include "core/support/markup.h"
#include "ui/common/theme.h"
#include "ui/export/evidence_table.h"

#include <QScrollBar>

namespace crescendo::ui {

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
    const QString good = currentPaper() == Paper::Dark ? "#4cc9a0" : "#007a59";
    QString html = "<p>" + qt(htmlText(dataOfClaims(workbench_.results()))) + "</p><table cellpadding='3'>";
    // Until all is done, F* or the best value seen may still change.
    const bool ready = !workbench_.runs.isBusy() && workbench_.runs.isCurrent();
    const std::vector<Finding> findings = ready ? judgeClaims(workbench_.results()) : std::vector<Finding>();
    const Experiment& experiment = workbench_.experiment();
    for (std::size_t c = 0; c < experiment.claims.size(); ++c) {
        const Finding finding =
            c < findings.size() ? findings[c] : Finding{.outcome = Finding::Outcome::NotJudged};
        const QString color =
            finding.outcome == Finding::Outcome::Holds
                ? good
                : (finding.outcome == Finding::Outcome::DoesNotHold ? errorColor().name() : quiet);
        html += QString("<tr><td style='white-space: nowrap; color: %1'><b>%2</b>&nbsp;</td><td>%3<div "
                        "style='color: %4'>%5</div></td></tr>")
                    .arg(color, workbench_.runs.isBusy() ? tr("running") : qt(finding.outcomeText()),
                         qt(htmlText(experiment.claims[c]["text"].text())), quiet, qt(evidenceHtml(finding)));
    }
    html += QString("</table><p style='color: %1'>%2<br>%3</p>")
                .arg(quiet, qt(htmlText(experiment.general["source"].toPlainText())),
                     qt(htmlText(experiment.general["notes"].toPlainText())));
    if (std::exchange(shown_, html) != html) {
        const int position = verticalScrollBar()->value();
        setHtml(html);
        verticalScrollBar()->setValue(position);
    }
}

} // namespace crescendo::ui
