#include "ui/forms/study_gallery.h"

#include "core/support/markup.h"
#include "ui/figure/figure.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBrowser>
#include <QTreeWidget>

namespace crescendo::ui {

StudyGallery::StudyGallery(QWidget* parent)
    : QDialog(parent), list_(new QTreeWidget), description_(new QTextBrowser) {
    setWindowTitle(tr("Studies"));
    list_->setAccessibleName(tr("Studies"));
    list_->setHeaderHidden(true);
    list_->setRootIsDecorated(false);
    list_->setItemsExpandable(false);
    description_->setAccessibleName(tr("About the study"));
    constexpr int margin = 12;
    constexpr int pictureWidth = 480;
    description_->document()->setDocumentMargin(margin);
    description_->setMinimumWidth(pictureWidth + 2 * (margin + description_->frameWidth()) +
                                  description_->verticalScrollBar()->sizeHint().width());

    QTreeWidgetItem* heading = nullptr;
    for (const Study& study : studies()) {
        // A source reads "Authors year, title".
        const QString paper = qt(study.about("source")).section(", ", 0, -2);
        if (heading == nullptr || heading->text(0) != paper) {
            heading = new QTreeWidgetItem(list_, {paper});
            QFont bold = font();
            bold.setBold(true);
            heading->setFont(0, bold);
            heading->setFlags(Qt::ItemIsEnabled);
        }
        (new QTreeWidgetItem(heading, {qt(study.about("title"))}))->setData(0, Qt::UserRole, qt(study.name));
    }
    list_->expandAll();
    list_->header()->setStretchLastSection(false);
    list_->resizeColumnToContents(0);
    list_->setFixedWidth(list_->columnWidth(0) + 2 * fontMetrics().height());
    list_->header()->setStretchLastSection(true);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    onFile_ = buttons->addButton(tr("Run on &my file…"), QDialogButtonBox::ActionRole);
    onFile_->setObjectName("on file");
    QPushButton* run = buttons->addButton(tr("&Run"), QDialogButtonBox::AcceptRole);
    run->setObjectName("run study");
    auto* row = new QHBoxLayout;
    row->addWidget(list_);
    row->addWidget(description_, 1);
    auto* column = new QVBoxLayout(this);
    column->addLayout(row, 1);
    column->addWidget(buttons);
    run->setDefault(true);

    connect(list_, &QTreeWidget::currentItemChanged, this, &StudyGallery::describeCurrent);
    connect(list_, &QTreeWidget::itemDoubleClicked, this, [this] { choose(false); });
    connect(buttons, &QDialogButtonBox::accepted, this, [this] { choose(false); });
    connect(onFile_, &QPushButton::clicked, this, [this] { choose(true); });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    list_->setCurrentItem(list_->topLevelItem(0)->child(0));
    resize(58 * fontMetrics().height(), (static_cast<int>(studies().size()) + 10) * list_->sizeHintForRow(0));
}

const Study* StudyGallery::current() const {
    const QTreeWidgetItem* item = list_->currentItem();
    return item == nullptr || item->parent() == nullptr
               ? nullptr
               : &studyNamed(item->data(0, Qt::UserRole).toString().toStdString());
}

void StudyGallery::describeCurrent() {
    const Study* study = current();
    if (study == nullptr) {
        description_->setText(tr("Choose a study from the list."));
        return;
    }
    const Experiment& experiment = study->file.experiment;
    std::string claims;
    for (const Settings& claim : experiment.claims) {
        claims += "<li>" + htmlText(claim["text"].text()) + "</li>";
    }
    description_->setHtml(tr("<h2>%1</h2><p>%2</p><p><img src=':/studies/pictures/%5.png'></p><h4>Claims "
                             "that the run will test</h4><ul>%3</ul><h4>Data and departures</h4><p>%4</p>"
                             "<h4>Without a window</h4><p><code>crescendo run study:%5</code></p>")
                              .arg(qt(htmlText(study->about("title"))), qt(htmlText(study->about("source"))),
                                   qt(claims), qt(htmlText(study->about("notes"))), qt(study->name)));
}

void StudyGallery::choose(bool onOwnFile) {
    if (const Study* study = current()) {
        accept();
        emit chosen(study->file.experiment, onOwnFile);
    }
}

} // namespace crescendo::ui
