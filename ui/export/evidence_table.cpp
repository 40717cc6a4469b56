#include "ui/export/evidence_table.h"

#include "core/support/markup.h"

namespace crescendo::ui {

std::string evidenceHtml(const Finding& finding) {
    if (finding.table.empty()) {
        return htmlText(finding.evidence);
    }
    std::string html = "<table cellspacing='0' cellpadding='1'>";
    for (const std::vector<std::string>& row : finding.table) {
        const bool isHeading = &row == finding.table.data();
        html += "<tr>";
        for (const std::string& cell : row) {
            html += "<td style='padding-right: 14px'>" +
                    (isHeading ? "<i>" + htmlText(cell) + "</i>" : htmlText(cell)) + "</td>";
        }
        html += "</tr>";
    }
    return html + "</table>";
}

} // namespace crescendo::ui
