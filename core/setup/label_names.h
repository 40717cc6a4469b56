#pragma once

#include <cstdint>
#include <string>

namespace crescendo {

/// How strongly a column's name says that it is the label.
enum class Naming : std::uint8_t {
    Plain,
    Faint,   ///< A word that features have too, as in "ticket class" or "house value".
    Partly,  ///< One of the names below is a part of it, as in "selling price".
    Usual,   ///< Something that people often predict.
    Likely,  ///< A word for a label that some tables use for a feature, such as "class".
    Certain, ///< A word for a label and for nothing else.
};

Naming namingOf(const std::string& name);

/// Whether the name says that numbers under it stand for classes, as "class" and "region code" do.
bool namesClasses(const std::string& name);

} // namespace crescendo
