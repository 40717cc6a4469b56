#pragma once

#include "core/data/files/data_file.h"
#include "core/support/buffer.h"

#include <optional>

namespace crescendo {

/// What becomes of a last line that has no line end. In a file that is still being written, it may stop
/// anywhere.
enum class LastLine : std::uint8_t { Keep, PassOver };

/// The lines of a text file, with any kind of line end and without a byte-order mark.
class LineReader {
public:
    /// With no `encoding` given or marked, bytes pass as they are, and need not be UTF-8.
    LineReader(const DataFile& file, const std::string& encoding, LastLine lastLine = LastLine::Keep);

    /// The whole lines that come next, about a megabyte of them, each ending in LF; empty at the end.
    std::string_view peek();

    /// Passes over the first bytes of peek(), which are that many whole lines.
    void skip(std::size_t bytes, std::size_t lines) {
        position_ += bytes;
        lineNumber_ += lines;
    }

    /// Passes over all lines up to and including that one.
    void skipTo(std::size_t line) {
        while (lineNumber_ < line && next()) {
        }
    }

    /// Valid until the next call.
    std::optional<std::string_view> next();

    /// Of the last line that was taken, from 1.
    std::size_t lineNumber() const { return lineNumber_; }
    const std::string& fileName() const { return fileName_; }
    const std::string& encoding() const { return encoding_; }

    /// Throws an InputError about the last line that was taken.
    [[noreturn]] void fail(const std::string& reason) const;

private:
    void refill();

    std::string fileName_;
    std::string encoding_;
    std::unique_ptr<ByteStream> stream_;
    Monitor monitor_;
    LastLine lastLine_;
    Buffer<char> text_;
    std::size_t position_ = 0;
    std::size_t wholeLinesEnd_ = 0;
    std::size_t lineNumber_ = 0;
    bool streamEnded_ = false;
};

/// Removes the first line from some text, and gives it without its line end.
inline std::string_view takeLine(std::string_view& text) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.ends_with('\r')) {
        line.remove_suffix(1);
    }
    return line;
}

/// Cuts whole lines into pieces of about equal size, for several threads.
std::vector<std::string_view> splitAtLines(std::string_view text, std::size_t pieces);

} // namespace crescendo
