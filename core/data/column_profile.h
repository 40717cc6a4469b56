#pragma once

#include <cstdint>
#include <string>

namespace crescendo {

/// What one column of a table holds, for deciding what to do with it: which column is the label, and which
/// are better left out. A load leaves one for each column in `ImportReport::profile`, and `profileTable()`
/// gives them without choosing a label.
///
/// The counts are of the training file as a whole, before any split or row limit. A load does not count the
/// rows that it left out for having no label.
struct ColumnProfile {
    /// Values are counted until there are more than this.
    static constexpr std::size_t mostDistinct = 2000;

    /// Words and numbers side by side are `Text`, and so are the values of a column declared categorical.
    enum class Content : std::uint8_t { Empty, WholeNumbers, Numbers, Text, Dates };

    /// `Undecided` where no load took place, or it was refused before the columns were chosen.
    enum class Role : std::uint8_t { Undecided, Label, Feature, LeftOut };

    std::string name;         ///< Empty if the table has no header.
    std::size_t position = 0; ///< From 1, as the keys `label` and `ignore` take it.
    Content content = Content::Empty;
    Role role = Role::Undecided;

    /// The features that a load made of it: one for a number, and one for each value of a category.
    std::size_t firstFeature = 0;
    std::size_t features = 0;

    std::size_t present = 0; ///< Cells with a value.
    std::size_t missing = 0;

    /// How many different values there are; `mostDistinct + 1` stands for any number above the cap.
    std::size_t distinct = 0;

    /// How often the rarest and the commonest value occur; both 0 above the cap.
    std::size_t rarestCount = 0;
    std::size_t commonestCount = 0;

    /// Of its numbers, or of those that were counted before the cap.
    double least = 0;
    double greatest = 0;

    /// Whether its name or its values show that it only tells the rows apart, as a customer's number or a
    /// ticket's code does. A load leaves most such columns out. Some of whole numbers it keeps as features
    /// with a warning, and those are the ones to list under `ignore`.
    bool looksLikeIdentifier = false;

    /// Whether its numbers are dates, such as 20210218. A load keeps them as a feature, with a warning.
    bool looksLikeDates = false;

    bool isNumeric() const { return content == Content::WholeNumbers || content == Content::Numbers; }

    /// What it holds that makes it no feature; empty if it could be one.
    std::string whyUnused() const {
        if (content == Content::Dates || looksLikeDates) {
            return "dates";
        }
        if (looksLikeIdentifier) {
            return content == Content::Text ? "free text or identifiers" : "identifiers";
        }
        return content == Content::Empty ? "no values" : "";
    }

    /// The name, or "column 3".
    std::string title() const { return name.empty() ? "column " + std::to_string(position) : name; }
};

} // namespace crescendo
