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
    int pages() const { return static_cast<int>(bounds_.size()) - 1; }
    const std::vector<double>& bounds() const { return bounds_; }
    const QTextDocument& document() const { return *document_; }
    /// More than the paper's if a table is too wide.
    double width() const { return document_->size().width(); }
    bool endsInStrayLines() const;

    /// On the figure's sheet it calls `paintFigure`, with the painter in the figure's own units.
    void paintSheet(QPainter& painter, int sheet, const std::function<void()>& paintFigure) const;

private:
    std::unique_ptr<QTextDocument> laidOut(const QString& html, const QString& styleSheet);

    QSizeF paper_;
    BlankImage blank_;
    std::unique_ptr<QTextDocument> document_;
    std::vector<double> bounds_; ///< Of the pages, in the one long column that the text is laid out as.
    QPointF figureCorner_;
    double figureScale_ = 1;
};

} // namespace crescendo::ui
