#pragma once

// The installed name of this header.
#include "core/settings/quantities.h"
