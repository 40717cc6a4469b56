#pragma once

#include "core/data/files/line_reader.h"
#include "core/data/structured_rows.h"

#include <unordered_map>

namespace crescendo {

/// Adds words to a text, giving each spelling one number.
class TextBuilder {
public:
    explicit TextBuilder(TaggedText& text);

    void addCell(std::string_view spelling);
    bool hasOpenSentence() const { return text_.cells.size() > text_.starts.back() * text_.columns; }

    /// Does nothing if the sentence has no word.
    void endSentence();

private:
    TaggedText& text_;
    std::unordered_map<std::string, std::uint32_t> numbers_;
};

/// Whether the first lines are columns of text in short blocks, within which the last column varies.
bool looksLikeConll(std::string_view start);

/// Adds the file's sentences to those that `text` already has, without the comments above them.
void readConll(LineReader& lines, TaggedText& text, std::vector<std::string>& warnings);

} // namespace crescendo
