#include "core/data/files/decoding.h"

#include "core/support/errors.h"
#include "core/support/text.h"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace crescendo {
namespace {

class Converter {
public:
    explicit Converter(const std::string& encoding) : handle_(iconv_open("UTF-8", encoding.c_str())) {}
    Converter(const Converter&) = delete;
    Converter& operator=(const Converter&) = delete;
    ~Converter() {
        if (isOpen()) {
            iconv_close(handle_);
        }
    }

    bool isOpen() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

    /// Moves what it can from the front of `from` to the end of `to`. False at bytes that are no character.
    bool convert(std::string& from, std::string& to) {
        const std::size_t old = to.size();
        to.resize(old + 4 * from.size() + 16);
        char* in = from.data();
        char* out = to.data() + old;
        std::size_t inLeft = from.size();
        std::size_t outLeft = to.size() - old;
        const bool sound =
            iconv(handle_, &in, &inLeft, &out, &outLeft) != static_cast<std::size_t>(-1) || errno != EILSEQ;
        from.erase(0, from.size() - inLeft);
        to.resize(to.size() - outLeft);
        return sound;
    }

private:
    iconv_t handle_;
};

class DecodedStream final : public ByteStream {
public:
    DecodedStream(std::unique_ptr<ByteStream> stream, const std::string& encoding, std::string name)
        : stream_(std::move(stream)), converter_(encoding), encoding_(encoding), name_(std::move(name)) {}

    std::size_t read(std::span<char> buffer) override {
        while (text_.size() < buffer.size() && !ended_) {
            const std::size_t old = bytes_.size();
            bytes_.resize(old + buffer.size());
            bytes_.resize(old + stream_->read(std::span(bytes_).subspan(old)));
            ended_ = bytes_.size() < old + buffer.size();
            if (!converter_.convert(bytes_, text_) || (ended_ && !bytes_.empty())) {
                throw InputError(
                    name_ + ", line " + std::to_string(lines_ + std::ranges::count(text_, '\n') + 1) +
                    ": the text is not valid " + encoding_ + "; set encoding in [data] to the right one");
            }
        }
        const std::size_t count = text_.copy(buffer.data(), buffer.size());
        lines_ += std::ranges::count(buffer.first(count), '\n');
        text_.erase(0, count);
        return count;
    }
    double progress() const override { return stream_->progress(); }

private:
    std::unique_ptr<ByteStream> stream_;
    Converter converter_;
    std::string encoding_;
    std::string name_;
    std::string bytes_;
    std::string text_;
    std::ptrdiff_t lines_ = 0;
    bool ended_ = false;
};

std::string mapped(std::string_view text, unsigned options) {
    utf8proc_uint8_t* result = nullptr;
    const utf8proc_ssize_t length =
        utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &result,
                     static_cast<utf8proc_option_t>(options));
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(result, std::free);
    return length < 0 ? std::string(text) : std::string(result, result + length);
}

// UTF-16 writes the characters from U+10000 on as a high and a low surrogate.
constexpr int firstPaired = 0x10000;
constexpr int highSurrogates = 0xD800;
constexpr int lowSurrogates = 0xDC00;
constexpr int surrogatesOfAKind = 0x400;
constexpr char16_t replacementCharacter = 0xFFFD;

} // namespace

std::string markedEncoding(std::string_view head) {
    using namespace std::string_view_literals;
    constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                                                             {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                             {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                             {"\xFF\xFE"sv, "UTF-16LE"},
                                                                             {"\xFE\xFF"sv, "UTF-16BE"}}};
    for (const auto& [mark, encoding] : marks) {
        if (head.starts_with(mark)) {
            return encoding;
        }
    }
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < head.size(); ++i) {
        zeros.at(i % 2) += head[i] == '\0' ? 1U : 0U;
    }
    if (4 * std::max(zeros[0], zeros[1]) > head.size() && 20 * std::min(zeros[0], zeros[1]) < head.size()) {
        return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return {};
}

bool isKnownEncoding(const std::string& encoding) {
    return encoding.find('/') == std::string::npos && Converter(encoding).isOpen();
}

std::unique_ptr<ByteStream> decoded(std::unique_ptr<ByteStream> stream, const std::string& encoding,
                                    const std::string& name) {
    return std::make_unique<DecodedStream>(std::move(stream), encoding, name);
}

std::string asUtf8(std::string_view text) {
    if (isUtf8(text)) {
        return std::string(text);
    }
    Converter converter("CP1252");
    std::string rest(text);
    std::string result;
    while (!converter.convert(rest, result)) {
        result += {'\xC2', rest[0]}; // The five unassigned bytes stay apart, as in Latin-1.
        rest.erase(0, 1);
    }
    return result;
}

std::u16string asUtf16(std::string_view utf8) {
    std::u16string units;
    while (!utf8.empty()) {
        utf8proc_int32_t code = 0;
        const auto length =
            utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()), std::ssize(utf8), &code);
        utf8.remove_prefix(length > 0 ? static_cast<std::size_t>(length) : 1);
        if (length <= 0) {
            units += replacementCharacter;
        } else if (code < firstPaired) {
            units += static_cast<char16_t>(code);
        } else {
            units += static_cast<char16_t>(highSurrogates + (code - firstPaired) / surrogatesOfAKind);
            units += static_cast<char16_t>(lowSurrogates + (code - firstPaired) % surrogatesOfAKind);
        }
    }
    return units;
}

std::string fromUtf16(std::u16string_view units) {
    const auto isAmong = [&](int surrogates, std::size_t at) {
        return at < units.size() && units[at] >= surrogates && units[at] < surrogates + surrogatesOfAKind;
    };
    std::string text;
    for (std::size_t at = 0; at < units.size(); ++at) {
        utf8proc_int32_t code = units[at];
        if (isAmong(highSurrogates, at) && isAmong(lowSurrogates, at + 1)) {
            code = firstPaired + (code - highSurrogates) * surrogatesOfAKind + (units[++at] - lowSurrogates);
        } else if (isAmong(highSurrogates, at) || isAmong(lowSurrogates, at)) {
            code = replacementCharacter;
        }
        std::array<utf8proc_uint8_t, 4> bytes{};
        text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data()));
    }
    return text;
}

std::string composed(std::string_view text) {
    return mapped(text, UTF8PROC_STABLE | UTF8PROC_COMPOSE);
}

std::string fullyFolded(std::string_view text) {
    std::string word = mapped(text, UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
    if (word.ends_with('.')) {
        word.pop_back();
    }
    return word;
}

std::string folded(std::string_view text) {
    const std::string word = fullyFolded(text);
    return word.size() > 2 || word == "no" ? word : composed(text);
}

} // namespace crescendo
