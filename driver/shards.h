// Dividing checks between processes, and putting their results together again.
#pragma once

#include "driver/selection.h"
#include "solver/claims/check.h"

namespace handoff {

/// "I/N". Shard 0 is another name for shard N, so numbering from 0 or from 1 covers them all.
std::optional<Shard> parse_shard(const std::string& text);

/// A digest of all that decides how a check's work is divided, and what its parts mean.
std::string fingerprint(const SelectedCheck& selected, const CheckOptions& options);

struct ShardResults {
  std::string path;
  Report report;
};

/// Refuses results that are not different parts of one run. If some are missing, nothing is
/// verified.
llvm::Expected<Report> merge_shards(std::vector<ShardResults> shards);

} // namespace handoff
