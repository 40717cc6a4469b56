#include "core/data/readers/script_data.h"

#include "core/data/matrix_builder.h"
#include "core/scripts/script_host.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

RawData rowsForItems(const Vector& labels, std::size_t first, std::size_t end, std::size_t features) {
    RawData data{.format = scriptDataFormat};
    MatrixBuilder builder(features);
    for (std::size_t item = first; item < end; ++item) {
        builder.add(0, real(item + 1));
        builder.endRow();
        data.labels.push_back(labels.at(item));
    }
    data.matrix = builder.finish();
    return data;
}

} // namespace

bool namesScript(const Value& path) {
    return path.isText() && lowerCase(path.text()).ends_with(".py");
}

RawPair readScriptData(const Options& options, const Monitor& monitor) {
    if (!options.is("scale", "none")) {
        options.refuse("scale", "the items of a script's data() go to its model as they are");
    }
    for (const char* key : {"test_path", "label", "labels_path", "columns", "ignore"}) {
        if (options.given(key)) {
            options.refuse(key, "applies to data files, and these data come from a script's data()");
        }
    }
    constexpr double secondsToListLabels = 3600;
    const Parameters keys = scriptParameters("data()");
    const Options script({{"script", options.value("path")}, {"timeout", secondsToListLabels}}, keys,
                         {"problem"});
    const auto hosts = std::make_shared<ScriptHosts>(Script(script), Settings{{"role", "datasets"}});
    const Message reply = ScriptHosts::Lease(hosts, monitor.stop).ask({{{"do", "describe"}}});
    const auto count = [&](const char* key) { return static_cast<std::size_t>(reply.fields[key].number()); };
    const Vector labels = reply.numbers();
    return {rowsForItems(labels, 0, count("rows"), count("features")),
            rowsForItems(labels, count("rows"), labels.size(), count("features"))};
}

Vector itemsOf(const LabelledRows& rows) {
    Vector items;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        items.push_back(rows.matrix.at(i, 0) - 1);
    }
    return items;
}

} // namespace crescendo
