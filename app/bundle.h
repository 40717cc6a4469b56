#pragma once

namespace crescendo::app {

/// In a wheel that brings its own Qt, points that at the wheel's fonts and away from any other Qt's plugins.
/// It changes the environment, so it must come before any thread starts.
void prepareBundledQt();

} // namespace crescendo::app
