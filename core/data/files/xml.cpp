#include "core/data/files/xml.h"

#include <expat.h>

namespace crescendo {
namespace {

std::string_view localName(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

/// No exception may pass through Expat, so one is held until the parser has returned.
struct Relay {
    XmlHandler& handler;
    XML_Parser parser;
    std::exception_ptr failure;

    template <class Call>
    static void pass(void* self, const Call& call) noexcept {
        auto& relay = *static_cast<Relay*>(self);
        try {
            if (!relay.failure) {
                call(relay.handler);
            }
        } catch (...) {
            relay.failure = std::current_exception();
            XML_StopParser(relay.parser, XML_FALSE);
        }
    }
};

} // namespace

std::string_view XmlHandler::Attributes::operator[](std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
        if (localName(pair[0]) == name) {
            return pair[1];
        }
    }
    return {};
}

void parseXml(const DataFile& file, const std::string& part, XmlHandler& handler) {
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                         XML_ParserFree);
    Relay relay{handler, parser.get()};
    XML_SetUserData(parser.get(), &relay);
    XML_SetElementHandler(
        parser.get(),
        [](void* self, const char* name, const char** pairs) {
            Relay::pass(self,
                        [&](XmlHandler& to) { to.open(localName(name), XmlHandler::Attributes(pairs)); });
        },
        [](void* self, const char* name) {
            Relay::pass(self, [&](XmlHandler& to) { to.close(localName(name)); });
        });
    XML_SetCharacterDataHandler(parser.get(), [](void* self, const char* text, int length) {
        Relay::pass(self, [&](XmlHandler& to) { to.text({text, static_cast<std::size_t>(length)}); });
    });
    const std::unique_ptr<ByteStream> stream = file.openPart(part);
    std::string block(std::size_t{1} << 17U, '\0');
    for (bool last = false; !last;) {
        const std::size_t count = stream->read(block);
        last = count < block.size();
        file.monitor().report(stream->progress());
        if (XML_Parse(parser.get(), block.data(), static_cast<int>(count), last ? 1 : 0) != XML_STATUS_OK) {
            if (relay.failure) {
                std::rethrow_exception(relay.failure);
            }
            throw InputError(file.name() + ": the workbook is damaged (" + part + ": " +
                             XML_ErrorString(XML_GetErrorCode(parser.get())) + ")");
        }
    }
}

} // namespace crescendo
