#include "frontend/load.h"
