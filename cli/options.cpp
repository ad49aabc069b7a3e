#include "solver/result.h"
