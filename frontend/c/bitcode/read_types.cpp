// C types from debug information, which alone knows their names, signs and unions.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/externals/state.h"

#include <llvm/BinaryFormat/Dwarf.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/DebugInfo.h>

namespace handoff::c {
namespace {

namespace dwarf = llvm::dwarf;

Word size_in_bytes(const llvm::DIType& type) { return Word(type.getSizeInBits() / 8); }

/// Through qualifiers, typedefs and arrays.
bool is_atomic(const llvm::DIType* type) {
  if (type == nullptr || type->getTag() == dwarf::DW_TAG_pointer_type) return false;
  if (const auto* derived = llvm::dyn_cast<llvm::DIDerivedType>(type))
    return type->getTag() == dwarf::DW_TAG_atomic_type || is_atomic(derived->getBaseType());
  return type->getTag() == dwarf::DW_TAG_array_type &&
         is_atomic(llvm::cast<llvm::DICompositeType>(type)->getBaseType());
}

/// For a record whose layout Clang did not print.
Word natural_alignment(const Types& types, const CType& record) {
  Word alignment = 1;
  for (const CType::Field& field : record.fields) {
    if (field.offset % types[field.type].alignment != 0) return 1;
    alignment = std::max(alignment, types[field.type].alignment);
  }
  return record.size % alignment == 0 ? alignment : 1;
}

} // namespace

TypeReader::TypeReader(const llvm::Module& module, llvm::StringRef layouts, Program& program)
    : layout_(module.getDataLayout()), program_(program), types_(program.types) {
  read_alignments(layouts);
  llvm::DebugInfoFinder finder;
  finder.processModule(module);
  for (const llvm::DIType* type : finder.types())
    if (type->getTag() != dwarf::DW_TAG_member) of_declaration(type);
}

/// Debug information does not say that a record is packed. Clang prints "Type: struct node" or
/// "Type: a_typedef" for each, and then "Size:" and "Alignment:" in bits.
void TypeReader::read_alignments(llvm::StringRef layouts) {
  while (!(layouts = layouts.split("\nType: ").second).empty()) {
    const auto bytes_after = [&](llvm::StringRef key) {
      Word bits = 0;
      layouts.split(key).second.consumeInteger(10, bits);
      return bits / 8;
    };
    llvm::StringRef name = layouts.split('\n').first;
    if (!name.consume_front("struct ")) name.consume_front("union ");
    const Word alignment = std::max<Word>(bytes_after(" Alignment:"), 1);
    Word& least =
        alignments_.try_emplace({name.str(), bytes_after(" Size:")}, alignment).first->second;
    least = std::min(least, alignment);
  }
}

bool TypeReader::is_last_member(llvm::StructType* record, unsigned member) const {
  const TypeId declared = record_behind(record);
  if (declared < 0 || types_[declared].fields.empty())
    return member + 1 == record->getNumElements();
  return types_[declared].fields.back().offset <=
         Word(layout_.getStructLayout(record)->getElementOffset(member));
}

TypeId TypeReader::of_declaration(const llvm::DIType* type) {
  const TypeId result = read(type);
  while (!pending_.empty()) {
    const auto [pointer, target] = pending_.back();
    pending_.pop_back();
    const TypeId element = read(target);
    types_[pointer].element = element;
  }
  return result;
}

TypeId TypeReader::read(const llvm::DIType* type) {
  if (type == nullptr || llvm::isa<llvm::DISubroutineType>(type)) return -1;
  if (const auto found = known_.find(type); found != known_.end()) return found->second;
  if (const auto* derived = llvm::dyn_cast<llvm::DIDerivedType>(type))
    return known_[type] = read_derived(*derived);
  if (const auto* composite = llvm::dyn_cast<llvm::DICompositeType>(type)) {
    if (type->getTag() == dwarf::DW_TAG_array_type) return known_[type] = read_array(*composite);
    if (type->getTag() != dwarf::DW_TAG_enumeration_type)
      return known_[type] = read_record(*composite);
    return known_[type] = read(composite->getBaseType());
  }
  const auto* basic = llvm::dyn_cast<llvm::DIBasicType>(type);
  if (basic == nullptr || size_in_bytes(*type) == 0) return -1;
  const unsigned encoding = basic->getEncoding();
  const TypeId integer =
      types_.add_integer(size_in_bytes(*type),
                         encoding == dwarf::DW_ATE_signed || encoding == dwarf::DW_ATE_signed_char);
  if (encoding == dwarf::DW_ATE_boolean) types_[integer].domain = Domain::boolean;
  return known_[type] = integer;
}

TypeId TypeReader::read_derived(const llvm::DIDerivedType& type) {
  if (type.getTag() == dwarf::DW_TAG_pointer_type) {
    pending_.emplace_back(add_pointer(), type.getBaseType());
    return pending_.back().first;
  }
  TypeId base = read(type.getBaseType());
  if (type.getTag() != dwarf::DW_TAG_typedef || base < 0) return base;
  if (const std::optional<int> bytes = state_bytes_of(type.getName())) {
    const TypeId state = types_.add_integer(*bytes, true);
    base = types_.add({.kind = CType::Kind::record,
                       .size = types_[base].size,
                       .alignment = types_[base].alignment,
                       .fields = {{"lock", 0, state}}});
  }
  if (is_atomic(&type)) program_.atomic_names.insert(type.getName().str());
  name(type.getName(), base);
  return base;
}

TypeId TypeReader::read_array(const llvm::DICompositeType& type) {
  TypeId array = read(type.getBaseType());
  if (array < 0) return -1;
  const llvm::DINodeArray ranges = type.getElements();
  for (unsigned index = ranges.size(); index-- > 0;) {
    const auto* count = llvm::mdconst::dyn_extract_or_null<llvm::ConstantInt>(
        llvm::cast<llvm::DISubrange>(ranges[index])->getRawCountNode());
    const Word length = count == nullptr ? 0 : std::max<Word>(count->getSExtValue(), 0);
    array = types_.add_array(array, length * types_[array].size);
  }
  return array;
}

TypeId TypeReader::read_record(const llvm::DICompositeType& type) {
  CType record{.kind = CType::Kind::record,
               .size = size_in_bytes(type),
               .is_union = type.getTag() == dwarf::DW_TAG_union_type};
  Word asked_alignment = type.getAlignInBytes();
  bool in_bit_fields = false;
  for (const llvm::DINode* element : type.getElements()) {
    const auto* member = llvm::dyn_cast<llvm::DIDerivedType>(element);
    if (member == nullptr || member->getTag() != dwarf::DW_TAG_member) continue;
    if (member->isBitField())
      add_bit_field(record, *member, in_bit_fields);
    else if (const TypeId field = read(member->getBaseType()); field >= 0)
      record.fields.push_back({member->getName().str(), Word(member->getOffsetInBits() / 8), field,
                               is_atomic(member->getBaseType())});
    in_bit_fields = member->isBitField();
    asked_alignment = std::max<Word>(asked_alignment, member->getAlignInBytes());
  }
  record.alignment = std::max(natural_alignment(types_, record), asked_alignment);
  const TypeId result = types_.add(std::move(record));
  name(type.getName(), result);
  return result;
}

/// Clang chooses the units in which it reaches bit-fields, so a run of them is raw bytes.
void TypeReader::add_bit_field(CType& record, const llvm::DIDerivedType& member,
                               bool continues_run) {
  if (!continues_run)
    record.fields.push_back({member.getName().str(), Word(member.getOffsetInBits() / 8),
                             types_.add_array(types_.add_integer(1, false), 1)});
  const auto end = Word(member.getOffsetInBits() + member.getSizeInBits() + 7) / 8;
  Word& size = types_[record.fields.back().type].size;
  size = std::max(size, end - record.fields.back().offset);
}

TypeId TypeReader::add_pointer() {
  return types_.add({CType::Kind::pointer, word_bytes, word_bytes});
}

void TypeReader::name(llvm::StringRef name, TypeId type) {
  if (name.empty()) return;
  program_.type_names.emplace(name.str(), type);
  if (types_[type].kind != CType::Kind::record) return;
  records_.emplace(name.str(), type);
  if (const auto printed = alignments_.find({name.str(), types_[type].size});
      printed != alignments_.end())
    types_[type].alignment = printed->second;
}

TypeId TypeReader::record_behind(llvm::Type* type) const {
  const auto* record = llvm::dyn_cast<llvm::StructType>(type);
  if (record == nullptr || !record->hasName() || !record->isSized()) return -1;
  // Such as "struct.node", or "struct.node.0" if there are two.
  const std::string tag = record->getName().split('.').second.split('.').first.str();
  TypeId result = -1;
  for (auto [found, end] = records_.equal_range(tag); found != end; ++found) {
    if (types_[found->second].size != Word(layout_.getTypeAllocSize(type))) continue;
    if (result >= 0 && result != found->second) return -1;
    result = found->second;
  }
  return result;
}

TypeId TypeReader::of_storage(llvm::Type* type) {
  if (const TypeId record = record_behind(type); record >= 0) return record;
  if (const auto found = known_.find(type); found != known_.end()) return found->second;
  if (type->isPointerTy()) return known_[type] = add_pointer();
  if (!type->isSized()) return types_.add({.kind = CType::Kind::record});
  const auto size = Word(layout_.getTypeAllocSize(type));
  if (type->isArrayTy()) return types_.add_array(of_storage(type->getArrayElementType()), size);
  auto* fields = llvm::dyn_cast<llvm::StructType>(type);
  if (fields == nullptr) return known_[type] = types_.add_integer(size, size > 1);
  CType record{CType::Kind::record, size, Word(layout_.getABITypeAlign(type).value())};
  for (unsigned index = 0; index < fields->getNumElements(); ++index) {
    const auto offset = Word(layout_.getStructLayout(fields)->getElementOffset(index));
    record.fields.push_back(
        {"at" + std::to_string(offset), offset, of_storage(fields->getElementType(index))});
  }
  return known_[type] = types_.add(std::move(record));
}

} // namespace handoff::c
