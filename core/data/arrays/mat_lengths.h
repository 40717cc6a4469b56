#pragma once

#include <span>
#include <string>
#include <vector>

namespace crescendo {

/// Four bytes of a MATLAB file as a number.
std::size_t matNumberIn(std::span<const char> bytes, bool bigEndian);

/// Follows the nested elements of one variable of a level 5 file, as its bytes go by. matio reserves whatever
/// a length or a shape asks for, so a damaged one could take gigabytes. Small excesses pass,
/// since some writers count carelessly.
class MatLengths {
public:
    explicit MatLengths(bool bigEndian) : bigEndian_(bigEndian) {}

    /// The first bytes are the variable's own tag.
    void take(std::span<const char> bytes);
    bool arePlausible() const { return plausible_; }

private:
    /// An array's first two parts are its flags and its shape.
    enum class Awaited : unsigned char { Tag, Flags, Shape, Nothing };

    struct OpenArray {
        std::size_t length = 0;
        std::size_t end = 0;
        std::size_t parts = 0;
        bool isDense = false; ///< Whether it has a shape, and stores every element of that.
    };

    std::size_t numberAt(std::size_t offset) const;
    void await(Awaited what, std::size_t bytes);
    void readTag();
    void readShape();

    static constexpr std::size_t tagBytes = 8;

    bool bigEndian_;
    bool plausible_ = true;
    Awaited awaited_ = Awaited::Tag;
    std::size_t wanted_ = tagBytes;
    std::string gathered_;
    std::size_t axes_ = 0;
    std::size_t toSkip_ = 0;
    std::size_t position_ = 0;
    std::vector<OpenArray> open_;
};

} // namespace crescendo
