#include "ui/panels/choices_section.h"

#include "core/support/markup.h"
#include "ui/common/theme.h"
#include "ui/figure/figure.h"

#include <QBoxLayout>
#include <QLabel>

namespace crescendo::ui {

ChoicesSection::ChoicesSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Chosen for you"), parent) {
    QLabel* lines = makeNote();
    lines->setObjectName("choices");
    lines->setTextFormat(Qt::RichText);
    lines->setForegroundRole(QPalette::WindowText);
    body()->addWidget(lines);
    body()->addWidget(makeNote(tr("Each can be changed under Data, Problem or Budget.")));
    setFolded(true);
    hide();
    connect(&workbench.document, &Document::changed, this, [this, &workbench, lines] {
        QStringList html;
        QStringList topics;
        std::string file;
        for (const Choice& choice : workbench.setUp.choicesStandingIn(workbench.experiment())) {
            if (std::exchange(file, choice.file) != choice.file) {
                html << qt("<u>" + htmlText(file.empty() ? "For all" : file) + "</u>");
            }
            topics << qt(choice.topic).toLower();
            html << qt("<b>" + choice.topic + ":</b> " + htmlText(choice.text));
        }
        lines->setText(html.join("<br>"));
        topics.removeDuplicates();
        setSummary(topics.join(", "));
        setVisible(!html.empty());
    });
}

} // namespace crescendo::ui
