#pragma once

#include "core/data/files/data_file.h"

namespace crescendo {

/// Gets the events of an XML document. Names come without their namespace prefix.
class XmlHandler {
public:
    class Attributes {
    public:
        explicit Attributes(const char** pairs) : pairs_(pairs) {}

        /// Empty if it is absent.
        std::string_view operator[](std::string_view name) const;

    private:
        const char** pairs_;
    };

    virtual ~XmlHandler() = default;
    virtual void open(std::string_view name, const Attributes& attributes) = 0;
    virtual void close(std::string_view /*name*/) {}
    virtual void text(std::string_view /*piece*/) {}
};

/// Streams one part of an archive through the handler, which may throw.
void parseXml(const DataFile& file, const std::string& part, XmlHandler& handler);

} // namespace crescendo
