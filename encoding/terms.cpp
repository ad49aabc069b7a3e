#include "encoding/terms.h"
