#include "frontend/c/import_cache.h"

#include <tuple>

namespace handoff {
namespace {

auto what_is_compiled(const CImportRequest& request) {
  return std::tie(request.path, request.more_paths, request.flags, request.ignored_flags,
                  request.compile_commands, request.base_folder, request.stale_reads,
                  request.is_linked);
}

} // namespace

llvm::Expected<CImport> CImportCache::import(const CImportRequest& request, Model& model) {
  if (!model.components.empty()) return import_c(request, model);
  const std::size_t earlier_files = model.files.size();
  for (const Entry& entry : entries_) {
    if (entry.earlier_files != earlier_files ||
        what_is_compiled(entry.request) != what_is_compiled(request))
      continue;
    Model restored = entry.model;
    std::ranges::move(model.files, restored.files.begin());
    model = std::move(restored);
    return entry.imported;
  }
  auto imported = import_c(request, model);
  if (imported) entries_.push_back({request, earlier_files, model, *imported});
  return imported;
}

} // namespace handoff
