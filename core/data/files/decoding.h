#pragma once

#include "core/data/files/byte_stream.h"

namespace crescendo {

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, give away; otherwise empty.
std::string markedEncoding(std::string_view head);

bool isKnownEncoding(const std::string& encoding);

/// The stream's text in UTF-8.
std::unique_ptr<ByteStream> decoded(std::unique_ptr<ByteStream> stream, const std::string& encoding,
                                    const std::string& name);

/// The text itself if it is UTF-8, and otherwise read as Windows-1252.
std::string asUtf8(std::string_view text);

/// For the formats that count in units of UTF-16. What is not valid becomes U+FFFD.
std::u16string asUtf16(std::string_view utf8);
std::string fromUtf16(std::u16string_view units);

/// Equal for texts that differ only in how their accents are stored.
std::string composed(std::string_view text);

/// Equal also for words that differ only in case, in the width of their letters, or by a final full stop.
std::string fullyFolded(std::string_view text);

/// The same, except for short codes such as the alleles "Aa" and "AA", which differ by case on purpose.
std::string folded(std::string_view text);

} // namespace crescendo
