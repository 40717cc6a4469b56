#include "ui/window/manual_view.h"

#include <QAction>
#include <QDesktopServices>
#include <QScreen>
#include <QTextBlock>
#include <QToolBar>

namespace crescendo::ui {

ManualView::ManualView(QWidget* parent) : QTextBrowser(parent) {
    setWindowFlag(Qt::Window);
    setWindowTitle(tr("Manual"));
    setObjectName("manual");
    setOpenLinks(false);
    document()->setDocumentMargin(16);
    resize(QSize(58 * fontMetrics().height(), 900).boundedTo(screen()->availableSize() - QSize(40, 60)));

    auto* bar = new QToolBar(this);
    QAction* back = bar->addAction(tr("Back"), QKeySequence::Back, this, &QTextBrowser::backward);
    for (const auto& [title, page] :
         {std::pair(tr("Contents"), "README.md#manual"), std::pair(tr("Tutorial"), "docs/tutorial.md"),
          std::pair(tr("Glossary"), "docs/glossary.md")}) {
        bar->addAction(title, this,
                       [this, target = QUrl(QString("qrc:/manual/") + page)] { follow(target); });
    }
    bar->adjustSize();
    setViewportMargins(0, bar->height(), 0, 0);
    connect(this, &QTextBrowser::backwardAvailable, back, &QAction::setEnabled);
    connect(this, &QTextBrowser::anchorClicked, this, &ManualView::follow);
    connect(this, &QTextBrowser::sourceChanged, this, &ManualView::setCodeApart);
    setSource(QUrl("qrc:/manual/docs/tour.md"));
}

void ManualView::follow(const QUrl& link) {
    const QUrl target = source().resolved(link);
    if (target.scheme() != "qrc") {
        QDesktopServices::openUrl(target);
        return;
    }
    setSource(target.adjusted(QUrl::RemoveFragment));
    // Qt gives the headings of Markdown no anchors.
    for (QTextBlock block = document()->begin(); target.hasFragment() && block.isValid();
         block = block.next()) {
        if (block.blockFormat().headingLevel() > 0 &&
            block.text().toLower().replace(' ', '-') == target.fragment()) {
            moveCursor(QTextCursor::End);
            setTextCursor(QTextCursor(block));
        }
    }
}

void ManualView::setCodeApart() {
    QColor shade = palette().color(QPalette::Text);
    shade.setAlpha(16);
    QTextBlockFormat code;
    code.setBackground(shade);
    code.setNonBreakableLines(false);
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        if (block.blockFormat().hasProperty(QTextFormat::BlockCodeLanguage)) {
            QTextCursor(block).mergeBlockFormat(code);
        }
    }
}

QVariant ManualView::loadResource(int type, const QUrl& name) {
    const QUrl whole = source().resolved(name);
    if (type == QTextDocument::ImageResource) {
        // Qt would drop pixels to fit a picture, which makes its text unreadable.
        const QImage picture(":" + whole.path());
        const int shownWidth = std::min(picture.width(), width() - 80);
        QImage scaled =
            picture.scaledToWidth(qRound(shownWidth * devicePixelRatioF()), Qt::SmoothTransformation);
        scaled.setDevicePixelRatio(devicePixelRatioF());
        return scaled;
    }
    const QVariant text = QTextBrowser::loadResource(type, name);
    const bool isMarkdown = name.path().endsWith(".md");
    return isMarkdown ? text : QVariant("<pre>" + text.toString().toHtmlEscaped() + "</pre>");
}

} // namespace crescendo::ui
