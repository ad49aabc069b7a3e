#include "solver/budget.h"
