#pragma once

#include "core/data/files/line_reader.h"
#include "core/data/tables/cell_text.h"

#include <deque>

namespace crescendo {

/// Cuts the lines of an ARFF file into values. Weka's reader parts them at commas and blanks alike, while
/// other tools write values with blanks and no quotes. So blanks count only where commas do not suffice.
class ArffTokens {
public:
    enum class Parting : std::uint8_t { Commas, CommasAndBlanks };

    explicit ArffTokens(const LineReader& lines) : lines_(lines) {}

    /// Ends the life of the tokens so far.
    void clear() { texts_.clear(); }

    /// Removes and returns a word in either kind of quotes, which is literal, or else all up to one of
    /// `ends`.
    Cell take(std::string_view& text, std::string_view ends);

    /// Removes the values up to the line's end, a comment or a `closing` brace, and puts them in `values`.
    void takeList(std::string_view& text, Parting parting, bool closing, std::vector<Cell>& values);

    /// Removes the sign if the text starts with it.
    static bool takeSign(std::string_view& text, char sign);

private:
    const LineReader& lines_;
    std::deque<std::string> texts_;
};

} // namespace crescendo
