#include "core/data/files/line_reader.h"

#include "core/data/files/decoding.h"
#include "core/data/limits.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <cstring>

namespace crescendo {

LineReader::LineReader(const DataFile& file, const std::string& encoding, LastLine lastLine)
    : fileName_(file.name()),
      encoding_(markedEncoding(file.head())),
      stream_(file.open()),
      monitor_(file.monitor()),
      lastLine_(lastLine) {
    encoding_ = encoding_.empty() ? encoding : encoding_;
    if (!encoding_.empty() && encoding_ != "UTF-8") {
        stream_ = decoded(std::move(stream_), encoding_, fileName_);
    }
    const std::string_view start = peek().substr(0, 4096);
    const auto isControl = [](char c) {
        return static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n' && c != '\r' && c != '\x1F';
    };
    if (const auto controls = std::ranges::count_if(start, isControl);
        controls > 2 && 25 * controls > std::ssize(start)) {
        throw InputError(fileName_ +
                         ": this is not text, nor an .xlsx, IDX, NumPy or MATLAB file of version 5 or later");
    }
    while (peek().starts_with("\xEF\xBB\xBF")) {
        skip(3, 0);
    }
}

void LineReader::refill() {
    constexpr std::size_t blockBytes = std::size_t{1} << 20U;
    const std::size_t kept = text_.size() - position_;
    if (kept > 0) {
        std::memmove(text_.data(), text_.data() + position_, kept);
    }
    text_.resize(kept);
    position_ = wholeLinesEnd_ = 0;
    while (wholeLinesEnd_ == 0 && !streamEnded_) {
        const std::size_t old = text_.size();
        if (old > limits::lineBytes) {
            ++lineNumber_;
            fail("the line is longer than " + formatBytes(real(limits::lineBytes)) + ", which is the limit");
        }
        text_.resize(old + blockBytes);
        text_.resize(old + stream_->read({text_.data() + old, blockBytes}));
        monitor_.report(stream_->progress());
        streamEnded_ = text_.size() < old + blockBytes;
        if (streamEnded_ && lastLine_ == LastLine::Keep && !text_.empty() &&
            text_[text_.size() - 1] != '\n') {
            text_.append('\n');
        }
        // A lone CR ends a line too. One at the very end is judged once the next byte is known.
        const std::size_t from = old > 0 ? old - 1 : 0;
        const std::string_view text(text_.data(), text_.size());
        for (std::size_t at = text.find('\r', from); at < text.size() - 1; at = text.find('\r', at + 1)) {
            text_[at] = text[at + 1] == '\n' ? '\r' : '\n';
        }
        const std::size_t last = text.substr(from).rfind('\n');
        wholeLinesEnd_ = last == std::string_view::npos ? 0 : from + last + 1;
    }
}

std::string_view LineReader::peek() {
    if (position_ == wholeLinesEnd_) {
        refill();
    }
    return {text_.data() + position_, wholeLinesEnd_ - position_};
}

std::optional<std::string_view> LineReader::next() {
    std::string_view rest = peek();
    if (rest.empty()) {
        return std::nullopt;
    }
    const std::size_t before = rest.size();
    const std::string_view line = takeLine(rest);
    skip(before - rest.size(), 1);
    return line;
}

void LineReader::fail(const std::string& reason) const {
    throw InputError(fileName_ + ", line " + std::to_string(lineNumber_) + ": " + reason);
}

std::vector<std::string_view> splitAtLines(std::string_view text, std::size_t pieces) {
    std::vector<std::string_view> parts;
    for (; pieces > 0 && !text.empty(); --pieces) {
        parts.push_back(text.substr(0, text.find('\n', (text.size() - 1) / pieces) + 1));
        text.remove_prefix(parts.back().size());
    }
    return parts;
}

} // namespace crescendo
