#include "core/data/arrays/mat_lengths.h"

#include "core/support/numbers.h"

#include <matio.h>

#include <algorithm>

namespace crescendo {
namespace {

constexpr std::size_t harmlessCount = 1U << 16U;
constexpr std::size_t deepestNesting = 200; ///< matio recurses.

} // namespace

std::size_t matNumberIn(std::span<const char> bytes, bool bigEndian) {
    std::size_t number = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        number = 256 * number + static_cast<unsigned char>(bytes[bigEndian ? i : bytes.size() - 1 - i]);
    }
    return number;
}

void MatLengths::take(std::span<const char> bytes) {
    while (!bytes.empty() && plausible_ && awaited_ != Awaited::Nothing) {
        const std::size_t count = std::min(bytes.size(), toSkip_ > 0 ? toSkip_ : wanted_ - gathered_.size());
        if (toSkip_ > 0) {
            toSkip_ -= count;
        } else {
            gathered_.append(bytes.data(), count);
        }
        bytes = bytes.subspan(count);
        position_ += count;
        if (gathered_.size() < wanted_) {
            continue;
        }
        if (awaited_ == Awaited::Tag) {
            readTag();
        } else if (awaited_ == Awaited::Shape) {
            readShape();
        } else {
            const std::size_t kind = numberAt(0) % 256;
            open_.back().isDense = kind != MAT_C_SPARSE && kind != MAT_C_OPAQUE;
            await(Awaited::Tag, tagBytes);
        }
    }
}

std::size_t MatLengths::numberAt(std::size_t offset) const {
    return matNumberIn(std::span(gathered_).subspan(offset, 4), bigEndian_);
}

void MatLengths::await(Awaited what, std::size_t bytes) {
    awaited_ = what;
    wanted_ = bytes;
    gathered_.clear();
}

void MatLengths::readTag() {
    const std::size_t type = numberAt(0);
    const bool holdsItsValue = type >= (1U << 16U);
    const std::size_t length = holdsItsValue ? 0 : numberAt(4);
    const std::size_t padded = (length + tagBytes - 1) / tagBytes * tagBytes;
    await(Awaited::Tag, tagBytes);
    while (!open_.empty() && position_ > open_.back().end) {
        open_.pop_back();
    }
    if (!open_.empty() && position_ + length > open_.back().end) {
        plausible_ = length <= harmlessCount;
    }
    const std::size_t part = open_.empty() ? harmlessCount : open_.back().parts++;
    if (type == MAT_T_MATRIX) {
        open_.push_back({.length = length, .end = position_ + length});
        plausible_ = plausible_ && open_.size() <= deepestNesting;
    } else if (open_.empty()) {
        await(Awaited::Nothing, tagBytes);
    } else if (part == 0) {
        plausible_ = plausible_ && length == tagBytes;
        await(Awaited::Flags, tagBytes);
    } else if (part == 1 && open_.back().isDense && length > 0) {
        plausible_ = plausible_ && length <= harmlessCount;
        axes_ = length / 4;
        await(Awaited::Shape, padded);
    } else {
        toSkip_ = padded;
    }
}

void MatLengths::readShape() {
    double elements = 1;
    for (std::size_t axis = 0; axis < axes_; ++axis) {
        elements *= real(numberAt(4 * axis));
    }
    // Each takes a byte at least.
    plausible_ = elements <= real(std::max(open_.back().length, harmlessCount));
    await(Awaited::Tag, tagBytes);
}

} // namespace crescendo
