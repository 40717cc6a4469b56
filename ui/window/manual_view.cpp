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

    const QUrl contents("qrc:/manual/README.md");
    auto* bar = new QToolBar(this);
    QAction* back = bar->addAction(tr("Back"), QKeySequence::Back, this, &QTextBrowser::backward);
    bar->addAction(tr("Contents"), this, [this, contents] { setSource(contents); });
    bar->adjustSize();
    setViewportMargins(0, bar->height(), 0, 0);
    connect(this, &QTextBrowser::backwardAvailable, back, &QAction::setEnabled);
    connect(this, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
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
    });
    setSource(QUrl("qrc:/manual/docs/tour.md"));
}

QVariant ManualView::loadResource(int type, const QUrl& name) {
    const QUrl whole = source().resolved(name);
    if (type != QTextDocument::ImageResource) {
        return QTextBrowser::loadResource(type, name);
    }
    QImage picture(":" + whole.path());
    picture.setDevicePixelRatio(std::max(1.0, picture.width() / (width() - 80.0)));
    return picture;
}

} // namespace crescendo::ui
