#include "ui/window/help_commands.h"

#include "core/kernels/instruction_set.h"
#include "core/platform/platform.h"
#include "core/support/version.h"
#include "ui/common/commands.h"
#include "ui/window/manual_view.h"

#include <QMenu>
#include <QMessageBox>

namespace crescendo::ui {

void addHelpCommands(QMenu* help) {
    const auto inform = [help](const QString& title, const QString& text) {
        auto* box = new QMessageBox(QMessageBox::NoIcon, title, text, QMessageBox::Close,
                                    help->parentWidget()->window());
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->open();
    };
    help->addAction(makeCommand(help, {"manual", tr("&Manual"), {}, tr("F1")}, [help] {
        auto* manual = new ManualView(help->parentWidget()->window());
        manual->setAttribute(Qt::WA_DeleteOnClose);
        manual->show();
    }));
    help->addAction(
        makeCommand(help, {"help", tr("Mouse and &Keys in the Plots"), {}, tr("Shift+F1")}, [inform] {
            inform(tr("Mouse and keys in the plots"),
                   tr("<table cellpadding='3'><tr><th align='left'>To</th><th align='left'>Mouse</th><th "
                      "align='left'>Keys, after Tab</th></tr>"
                      "<tr><td>Zoom</td><td>wheel; over an axis, only that one</td><td>+ and −</td></tr>"
                      "<tr><td>Pan</td><td>drag</td><td>arrows</td></tr><tr><td>Fit the axes</td><td>double "
                      "click</td><td>Home</td></tr>"
                      "<tr><td>Read values</td><td>point</td><td>Shift with ← or →</td></tr>"
                      "<tr><td>Edit a run</td><td>click its curve</td><td>select it in the list</td></tr>"
                      "<tr><td>Set the target</td><td>drag its line</td><td>type it under "
                      "Details</td></tr></table>"));
        }));
    help->addAction(makeCommand(help, {"about", tr("&About Crescendo")}, [inform] {
        inform(tr("About Crescendo"),
               tr("<h3>Crescendo %1</h3><p>A workbench for stochastic optimisation with growing samples.</p>"
                  "<p>It is running its %2 kernels on %3 cores.</p><p>Free software under the GNU GPL, "
                  "version 3 or later.</p>")
                   .arg(version(), QString::fromStdString(kernels::activeInstructionSet()),
                        QString::number(platform::availableCores())));
    }));
}

} // namespace crescendo::ui
