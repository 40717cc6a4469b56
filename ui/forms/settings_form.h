#pragma once

#include "ui/forms/fields.h"
#include "ui/model/workbench.h"

class QGridLayout;
class QLabel;
class QToolButton;

namespace crescendo::ui {

/// A form made from parameters and bound to the document. Rare options fold away, and a wrong value is
/// marked in place with its reason.
class SettingsForm : public QWidget {
    Q_OBJECT

public:
    explicit SettingsForm(Workbench& workbench, QWidget* parent = nullptr);

    /// A row for a parameter of the table at `table`.
    void add(const Place& table, const Parameter& parameter);

    /// Rows for all of them but the `excepted` keys.
    void addAll(const Place& table, const Parameters& parameters,
                const std::vector<std::string>& excepted = {});

    /// A quiet remark under a row; `number` is what its word or formula came to.
    void setHint(const std::string& key, const QString& hint, double number = notANumber);

    /// Stops following the document, and deletes the form once the current event is handled.
    void dismiss();

    static int labelWidth(const QFontMetrics& metrics);

private:
    struct Row {
        Place place;
        Field* field = nullptr;
        QLabel* message = nullptr;
        QToolButton* traceback = nullptr;
        bool folded = false;
        QString hint;
        QString refusal; ///< Of what the user has typed.
        Value shown;
    };

    void commit(std::size_t index, const Value& value, bool continuous);
    void refresh();
    void showMessages();
    void addFold();

    Workbench& workbench_;
    std::vector<Row> rows_;
    QGridLayout* mainGrid_;
    QGridLayout* foldedGrid_ = nullptr;
    QToolButton* fold_ = nullptr;
    bool dismissed_ = false;
};

/// Whether the experiment still has the table at a place.
bool exists(const Experiment& experiment, const Place& place);

} // namespace crescendo::ui
