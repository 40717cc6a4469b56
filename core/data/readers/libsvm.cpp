#include "core/data/readers/libsvm.h"

#include "core/data/limits.h"
#include "core/data/tables/cell_text.h"
#include "core/support/parallel.h"
#include "core/support/text.h"

#include <fast_float/fast_float.h>

namespace crescendo {
namespace {

bool isBlank(char c) {
    return c == ' ' || c == '\t';
}

/// Removes the next word from the line and returns it; empty at the line's end or at a comment.
std::string_view takeWord(std::string_view& line) {
    std::size_t first = 0;
    while (first < line.size() && isBlank(line[first])) {
        ++first;
    }
    std::size_t end = first;
    while (end < line.size() && !isBlank(line[end]) && line[end] != '#') {
        ++end;
    }
    const std::string_view word(line.data() + first, end - first);
    line.remove_prefix(end);
    return word;
}

/// The rows of some lines. Several of these work side by side.
class Piece {
public:
    void parse(std::string_view text) {
        lines = 0;
        labels.clear();
        ends.clear();
        indices.clear();
        values.clear();
        try {
            while (!text.empty()) {
                ++lines;
                std::string_view line = takeLine(text);
                if (const std::string_view label = takeWord(line); !label.empty()) {
                    labels.push_back(parseLabel(label));
                    if (!readPlainEntries(line)) {
                        readEntries(line);
                    }
                }
            }
        } catch (const InputError& error) {
            fault = error.what();
        }
    }

    std::size_t lines = 0; ///< Up to the faulty one, if there is one.
    std::string fault;
    Vector labels;
    std::vector<std::size_t> ends;
    std::vector<std::uint32_t> indices;
    Vector values;
    std::size_t width = 0;
    bool usesIndexZero = false;

private:
    using Entry = std::pair<std::size_t, double>;

    static double parseLabel(std::string_view word) {
        const double label = parseNumber(word).value_or(notANumber);
        if (std::isfinite(label)) {
            return label;
        }
        if (word.find(':') != std::string_view::npos) {
            throw InputError("the row starts with " + inQuotes(word) + " and has no label");
        }
        throw InputError("the label " + inQuotes(word) +
                         (word.find(',') != std::string_view::npos
                              ? " has a comma; a row takes one label, with a point for decimals"
                              : " is not a finite number"));
    }

    static Entry parseEntry(std::string_view word) {
        std::size_t index = 0;
        std::size_t colon = 0;
        for (; colon < word.size() && isDigit(word[colon]); ++colon) {
            index = std::min(index * 10 + static_cast<std::size_t>(word[colon] - '0'), limits::features + 1);
        }
        if (colon == 0 || colon == word.size() || word[colon] != ':') {
            throw InputError(inQuotes(word) + " is not index:value with a whole index from 0 up");
        }
        if (index > limits::features) {
            throw InputError("the index in " + inQuotes(word) + " is above the limit of " +
                             formatCount(limits::features) + " features");
        }
        const std::string_view text(word.data() + colon + 1, word.size() - colon - 1);
        const double value =
            text.size() == 1 && isDigit(text[0]) ? text[0] - '0' : parseNumber(text).value_or(notANumber);
        if (!std::isfinite(value)) {
            throw InputError(
                "the value in " + inQuotes(word) + " is not a finite number" +
                (text.find(',') != std::string_view::npos ? "; LIBSVM has a point for decimals" : ""));
        }
        return {index, value};
    }

    /// Reads a line in one scan if all its entries are plain and rising. Otherwise it changes nothing.
    bool readPlainEntries(std::string_view line) {
        const std::size_t before = values.size();
        std::size_t least = 0; // Of the next index.
        bool hasZero = false;
        // The line's end is in the text, and stops every loop.
        const char* at = line.data();
        const char* const end = at + line.size();
        while (at < end && *at == ' ' && isDigit(at[1])) {
            std::size_t index = 0;
            for (++at; isDigit(*at) && index <= limits::features; ++at) {
                index = 10 * index + static_cast<std::size_t>(*at - '0');
            }
            double value = notANumber;
            if (*at == ':' && isDigit(at[1]) && at[2] == ' ') {
                value = at[1] - '0';
                at += 2;
            } else if (*at == ':') {
                const auto [stop, error] = fast_float::from_chars(at + 1, end, value);
                at = stop;
                value = error == std::errc() ? value : notANumber;
            }
            if (!std::isfinite(value) || index < least || index > limits::features) {
                at = line.data();
                break;
            }
            if (value != 0) {
                indices.push_back(static_cast<std::uint32_t>(index));
                values.push_back(value);
            }
            hasZero = hasZero || index == 0;
            least = index + 1;
        }
        if (!std::all_of(at, end, isBlank)) {
            indices.resize(before);
            values.resize(before);
            return false;
        }
        ends.push_back(values.size());
        usesIndexZero = usesIndexZero || hasZero;
        width = std::max(width, least);
        return true;
    }

    void readEntries(std::string_view line) {
        entries_.clear();
        bool rising = true;
        for (std::string_view word = takeWord(line); !word.empty(); word = takeWord(line)) {
            if (isDigit(word[0]) || !word.starts_with("qid:")) {
                const Entry entry = parseEntry(word);
                rising = rising && (entries_.empty() || entries_.back().first < entry.first);
                entries_.push_back(entry);
            }
        }
        if (!rising) {
            std::ranges::sort(entries_);
            if (const auto twice = std::ranges::adjacent_find(entries_, {}, &Entry::first);
                twice != entries_.end()) {
                throw InputError("the index " + std::to_string(twice->first) + " occurs twice");
            }
        }
        for (const auto& [index, value] : entries_) {
            if (value != 0) {
                indices.push_back(static_cast<std::uint32_t>(index));
                values.push_back(value);
            }
        }
        ends.push_back(values.size());
        if (!entries_.empty()) {
            usesIndexZero = usesIndexZero || entries_.front().first == 0;
            width = std::max(width, entries_.back().first + 1);
        }
    }

    std::vector<Entry> entries_;
};

/// The first line, if it is nothing but up to three whole numbers. Some collections put the count of rows
/// there, and after it those of features and labels.
struct CountLine {
    Vector numbers;
    std::string text;

    explicit CountLine(std::string_view opening) {
        std::string_view line = takeLine(opening);
        text = trimmed(line);
        for (std::string_view word = takeWord(line); !word.empty(); word = takeWord(line)) {
            if (numbers.size() == 3 || !std::ranges::all_of(word, isDigit)) {
                numbers.clear();
                return;
            }
            numbers.push_back(parseNumber(word).value_or(0));
        }
    }

    /// One number alone may also be the label of a row without features.
    bool isNoRow() const { return numbers.size() > 1; }
};

/// Checks the count against the rows, and takes it out of them if it was read as one.
void settleCountLine(const CountLine& counts, const std::string& fileName, std::size_t line, RawData& data) {
    const Sighting place{counts.text, line};
    if (counts.isNoRow() && counts.numbers[0] != real(data.labels.size())) {
        throw InputError(fileName + ": " + place.quoted() + " would count the rows, but there are " +
                         formatCount(data.labels.size()) +
                         "; if none is lost, set skip_lines = " + std::to_string(line) + " in [data]");
    }
    if (!counts.isNoRow()) {
        constexpr std::size_t fewestRows = 10; // Below this, a class's number may equal the count by chance.
        const std::size_t rest = data.labels.size() - 1;
        if (rest < fewestRows || counts.numbers[0] != real(rest) ||
            std::ranges::count(data.labels, counts.numbers[0]) > 1) {
            return;
        }
        std::vector<bool> kept(data.labels.size(), true);
        kept[0] = false;
        data.matrix.keepRows(kept, nullptr);
        data.labels.erase(data.labels.begin());
    }
    data.warnings.push_back("Passed over " + place.quoted() + ", which counts the rows.");
}

} // namespace

bool looksLikeLibsvm(std::string_view opening) {
    if (CountLine(opening).isNoRow()) {
        takeLine(opening);
    }
    while (!opening.empty()) {
        std::string_view line = takeLine(opening);
        const std::string_view label = takeWord(line);
        const std::string_view second = takeWord(line);
        if (!second.empty()) {
            // A table can have a time of day in that place too, but then not an entry after it.
            const auto isEntry = [](std::string_view word) {
                const std::size_t colon = word.find(':');
                return word.starts_with("qid:") ||
                       (colon != std::string_view::npos && colon == word.rfind(':') &&
                        parseNumber(word.substr(0, colon)));
            };
            const std::string_view third = takeWord(line);
            const bool numeric = label.find_first_not_of("0123456789+-.,eE") == std::string_view::npos &&
                                 label.find('-', 3) == std::string_view::npos;
            return isEntry(second) &&
                   (third.empty() ? numeric || parseNumber(label) || label.find(':') != std::string_view::npos
                                  : isEntry(third));
        }
        if (!label.empty() && !parseNumber(label)) {
            return false;
        }
    }
    return false;
}

RawData readLibsvm(LineReader& lines) {
    RawData data{.format = "libsvm"};
    const CountLine counts(lines.peek());
    const std::size_t firstLine = lines.lineNumber() + 1;
    if (counts.isNoRow()) {
        lines.next();
    }
    Buffer<std::size_t> offsets(1);
    Buffer<std::uint32_t> indices;
    Buffer<double> values;
    std::size_t width = 0;
    std::vector<Piece> pieces(8);
    for (std::string_view text = lines.peek(); !text.empty(); text = lines.peek()) {
        const std::vector<std::string_view> parts = splitAtLines(text, pieces.size());
        parallelFor(parts.size(), [&](std::size_t p) { pieces[p].parse(parts[p]); });
        for (std::size_t p = 0; p < parts.size(); ++p) {
            const Piece& piece = pieces[p];
            lines.skip(parts[p].size(), piece.lines);
            if (!piece.fault.empty()) {
                lines.fail(piece.fault);
            }
            for (const std::size_t end : piece.ends) {
                offsets.append(values.size() + end);
            }
            indices.append(piece.indices);
            values.append(piece.values);
            data.labels.insert(data.labels.end(), piece.labels.begin(), piece.labels.end());
            data.usesIndexZero = data.usesIndexZero || piece.usesIndexZero;
            width = std::max(width, piece.width);
        }
        requireRoom(lines.fileName(), data.labels.size(), 12 * real(values.size()));
    }
    data.matrix = Matrix::sparse(width, std::move(offsets), std::move(indices), std::move(values));
    if (!counts.numbers.empty()) {
        settleCountLine(counts, lines.fileName(), firstLine, data);
    }
    return data;
}

} // namespace crescendo
