#include "core/data/structured/conll.h"

#include "core/data/files/decoding.h"
#include "core/data/raw_data.h"
#include "core/support/errors.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

constexpr std::size_t wordsToJudgeBy = 2000;

/// A line that marks the start of a document counts as a blank one.
void splitCells(std::string_view line, std::vector<std::string_view>& cells) {
    cells.clear();
    for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(cells.back().size()))) {
        cells.push_back(line.substr(0, line.find_first_of(" \t")));
    }
    if (!cells.empty() && cells[0] == "-DOCSTART-") {
        cells.clear();
    }
}

/// Tells comments, which stand above a sentence and start with "#", from words that start so: CoNLL-2000 has
/// the pound sign as "# # B-NP", and tweets have hashtags.
class CommentTest {
public:
    explicit CommentTest(std::string_view opening) {
        std::vector<std::string_view> cells;
        for (std::size_t words = 0; !opening.empty() && words < wordsToJudgeBy; ++words) {
            const std::string_view line = takeLine(opening);
            splitCells(line, cells);
            if (!cells.empty() && !cells[0].starts_with('#')) {
                columns_ = columns_ == 0 ? cells.size() : columns_;
                tabbed_ = tabbed_ && line.find('\t') != std::string_view::npos;
                tags_.emplace(cells.back());
            }
        }
    }

    /// For a line that is not blank and has no word above it in its sentence.
    bool isComment(std::string_view line, const std::vector<std::string_view>& cells) const {
        if (!cells[0].starts_with('#')) {
            return false;
        }
        const bool couldBeTaggedWord = cells.size() >= 2 && cells.size() == columns_;
        if (!couldBeTaggedWord || (tabbed_ && line.find('\t') == std::string_view::npos)) {
            return true;
        }
        const bool assigns = cells.size() > 2 && cells[2] == "="; // As in CoNLL-U's "# sent_id = 1".
        return cells[0] == "#" && (assigns || (cells[1] != "#" && !tags_.contains(cells.back())));
    }

private:
    std::size_t columns_ = 0;
    bool tabbed_ = true;
    std::set<std::string, std::less<>> tags_;
};

} // namespace

TextBuilder::TextBuilder(TaggedText& text) : text_(text) {
    for (const std::string& spelling : text.spellings) {
        numbers_.emplace(spelling, numbers_.size());
    }
}

void TextBuilder::addCell(std::string_view spelling) {
    const auto [entry, isNew] = numbers_.try_emplace(std::string(spelling), numbers_.size());
    if (isNew) {
        text_.spellings.push_back(entry->first);
    }
    text_.cells.push_back(entry->second);
}

void TextBuilder::endSentence() {
    if (hasOpenSentence()) {
        text_.starts.push_back(text_.cells.size() / text_.columns);
    }
}

bool looksLikeConll(std::string_view start) {
    std::vector<std::string_view> cells;
    std::vector<std::size_t> numbers; // By column.
    std::string_view previousTag;
    std::size_t words = 0;
    std::size_t sentences = 0;
    std::size_t tagChanges = 0;
    std::size_t oddLines = 0;
    const CommentTest comments(start);
    while (!start.empty() && words < wordsToJudgeBy) {
        const std::string_view line = takeLine(start);
        splitCells(line, cells);
        if (cells.empty()) {
            previousTag = {};
            continue;
        }
        if (previousTag.empty() && comments.isComment(line, cells)) {
            continue;
        }
        // A file with a few faulty lines is still recognised, so that the reader can name them.
        numbers.resize(words == 0 ? cells.size() : numbers.size());
        for (std::size_t c = 0; c < std::min(cells.size(), numbers.size()); ++c) {
            const bool hasSeparator =
                cells[c].size() > 1 && cells[c].find_first_of(",;|") != std::string_view::npos;
            numbers[c] += hasSeparator || parseNumber(cells[c]) ? 1U : 0U;
        }
        oddLines += cells.size() != numbers.size() ? 1U : 0U;
        sentences += previousTag.empty() ? 1U : 0U;
        tagChanges += !previousTag.empty() && previousTag != cells.back() ? 1U : 0U;
        previousTag = cells.back();
        ++words;
    }
    return numbers.size() >= 2 && sentences >= 3 && words >= 2 * sentences && words <= 100 * sentences &&
           2 * tagChanges >= sentences && 10 * oddLines <= words &&
           2 * *std::ranges::max_element(numbers) < words;
}

void readConll(LineReader& lines, TaggedText& text, std::vector<std::string>& warnings) {
    const CommentTest comments(lines.peek());
    std::size_t commentLines = 0;
    std::string firstComment;
    TextBuilder builder(text);
    const std::size_t before = text.sentences();
    std::vector<std::string_view> cells;
    while (const std::optional<std::string_view> line = lines.next()) {
        splitCells(*line, cells);
        if (cells.empty()) {
            builder.endSentence();
            continue;
        }
        if (!builder.hasOpenSentence() && comments.isComment(*line, cells)) {
            if (commentLines++ == 0) {
                firstComment = inQuotes(asUtf8(*line)) + " on line " + std::to_string(lines.lineNumber());
            }
            continue;
        }
        text.columns = text.columns == 0 ? std::max<std::size_t>(cells.size(), 2) : text.columns;
        if (cells.size() != text.columns) {
            lines.fail("a word of a tagged sentence needs " + counted(text.columns, "column") +
                       ", but this line has " + formatCount(cells.size()) +
                       "; if the file is a table, set sentences = \"no\" in [data]");
        }
        if (!isUtf8(*line)) {
            lines.fail("this is not UTF-8; set encoding in [data], such as \"latin1\"");
        }
        std::ranges::for_each(cells, [&](std::string_view cell) { builder.addCell(cell); });
        if (lines.lineNumber() % 4096 == 0) {
            // Each cell leads to about a dozen features.
            requireRoom(lines.fileName(), text.sentences(), 100 * real(text.cells.size()));
        }
    }
    builder.endSentence();
    if (text.sentences() == before) {
        throw InputError(lines.fileName() + ": the file is empty: it has no sentences");
    }
    if (commentLines > 0) {
        warnings.push_back("Passed over " + counted(commentLines, "comment") + ", from " + firstComment +
                           ".");
    }
}

} // namespace crescendo
