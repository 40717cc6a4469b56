#include "app/bundle.h"

#include "core/platform/platform.h"

#include <QByteArray>

namespace crescendo::app {

void prepareBundledQt() {
    const std::filesystem::path fonts =
        platform::programPath().parent_path().parent_path() / "share/crescendo/fonts/fonts.conf";
    if (std::error_code ignored; !std::filesystem::exists(fonts, ignored)) {
        return;
    }
    // Desktops and Python packages such as OpenCV set these, for plugins that would crash this Qt.
    qunsetenv("QT_PLUGIN_PATH");
    qunsetenv("QT_QPA_PLATFORM_PLUGIN_PATH");
    // Without these, the bundled libraries would look in the folder where they were built.
    qputenv("FONTCONFIG_FILE", fonts.c_str());
    for (const auto& [name, usual] : {std::pair("XKB_CONFIG_ROOT", "/usr/share/X11/xkb"),
                                      std::pair("XLOCALEDIR", "/usr/share/X11/locale")}) {
        if (qEnvironmentVariableIsEmpty(name)) {
            qputenv(name, usual);
        }
    }
}

} // namespace crescendo::app
