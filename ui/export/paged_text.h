#pragma once

#include <QAbstractTextDocumentLayout>
#include <QTextDocument>

#include <functional>
#include <memory>
#include <vector>

namespace crescendo::ui {

/// Gives an image its room in a text, and draws nothing.
class BlankImage final : public QObject, public QTextObjectInterface {
    Q_OBJECT
    Q_INTERFACES(QTextObjectInterface)

public:
    QSizeF intrinsicSize(QTextDocument* document, int position, const QTextFormat& format) override;
    void drawObject(QPainter* /*painter*/, const QRectF& /*area*/, QTextDocument* /*document*/,
                    int /*position*/, const QTextFormat& /*format*/) override {}
};

/// HTML on pages, with room for a figure below its opening. The figure is painted apart, so that it stays
/// vectors.
class PagedText {
public:
    struct Content {
        QString opening;
        QString body;
        QString styleSheet;
        QSizeF figure;
        double largestFigureScale = 1;
    };

    PagedText(const Content& content, const QSizeF& paper);

    const QSizeF& paper() const { return paper_; }
    int pages() const { return document_->pageCount(); }
    /// More than the paper's if a table is too wide.
    double width() const { return document_->size().width(); }
    bool endsInStrayLines() const;

    /// On the figure's sheet it calls `paintFigure`, with the painter in the figure's own units.
    void paintSheet(QPainter& painter, int sheet, const std::function<void()>& paintFigure) const;

private:
    /// `pageStarts` are numbers of blocks.
    std::unique_ptr<QTextDocument> laidOut(const QString& html, const QString& styleSheet,
                                           const std::vector<int>& pageStarts);

    QSizeF paper_;
    BlankImage blank_;
    std::unique_ptr<QTextDocument> document_;
    QPointF figureCorner_;
    double figureScale_ = 1;
};

} // namespace crescendo::ui
