// C types from debug information, which alone knows their names, signs and unions.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/bitcode/names.h"
#include "frontend/c/externals/state.h"

#include <llvm/BinaryFormat/Dwarf.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/DebugInfo.h>

namespace handoff::c {
namespace {

namespace dwarf = llvm::dwarf;

Word size_in_bytes(const llvm::DIType& type) { return Word(type.getSizeInBits() / 8); }

bool is_pointer(const llvm::DIType& type) {
  return type.getTag() == dwarf::DW_TAG_pointer_type ||
         type.getTag() == dwarf::DW_TAG_reference_type ||
         type.getTag() == dwarf::DW_TAG_rvalue_reference_type;
}

/// A name that Clang has printed, as qualified_name() would give it.
std::string plain_name(llvm::StringRef printed) {
  std::string name = without_template_arguments(printed);
  constexpr std::string_view unnamed = "(anonymous namespace)::";
  for (std::size_t at = 0; (at = name.find(unnamed)) != std::string::npos;)
    name.erase(at, unnamed.size());
  return name;
}

/// Such as "ns::queue::node" for "struct.ns::queue<long>::node.12".
std::string tag_of(const llvm::StructType& record) {
  const std::string tag = plain_name(record.getName().split('.').second);
  return tag.substr(0, tag.find('.'));
}

bool lies_in_function(const llvm::DIScope* scope) {
  return scope != nullptr &&
         (llvm::isa<llvm::DILocalScope>(scope) || lies_in_function(scope->getScope()));
}

/// Clang's layouts leave inline namespaces out of a name.
std::string name_in_layouts(const llvm::DIType& type) {
  std::string name = "::" + qualified_name(type);
  for (const llvm::DIScope* scope = &type; scope != nullptr; scope = scope->getScope())
    if (const auto* space = llvm::dyn_cast<llvm::DINamespace>(scope);
        space != nullptr && space->getExportSymbols())
      if (const std::size_t at = name.find("::" + space->getName().str() + "::");
          at != std::string::npos)
        name.erase(at, space->getName().size() + 2);
  return name.substr(2);
}

/// The template arguments in a name, in a form on which Clang's layouts and its
/// debug information mostly agree.
std::string arguments_in(llvm::StringRef name) {
  std::string spelling = name.substr(std::min(name.find('<'), name.size())).str();
  for (const std::string_view noise : {"struct ", "class ", "union ", "enum ", " "})
    for (std::size_t at = 0; (at = spelling.find(noise)) != std::string::npos;)
      spelling.erase(at, noise.size());
  return spelling;
}

/// The C library gives reserved names to the members of its locks. A program's own `sem_t` has
/// none.
bool is_opaque(const CType& type) {
  return !type.fields.empty() && type.fields.front().name.starts_with("__");
}

/// Through qualifiers, typedefs and arrays.
bool is_atomic(const llvm::DIType* type) {
  if (type == nullptr || is_pointer(*type)) return false;
  if (llvm::isa<llvm::DICompositeType>(type) && is_in_standard_namespace(*type))
    return qualified_name(*type) == "std::atomic" || qualified_name(*type) == "std::atomic_flag";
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
    if (type->getTag() != dwarf::DW_TAG_member && type->getTag() != dwarf::DW_TAG_inheritance)
      of_declaration(type);
  for (const auto& [name, type] : inner_names_)
    if (type >= 0) program.type_names.emplace(name, type);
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
    for (const char* keyword : {"struct ", "class ", "union "}) name.consume_front(keyword);
    const Word alignment = std::max<Word>(bytes_after(" Alignment:"), 1);
    const std::string plain = plain_name(name);
    for (const std::string& key : {plain, plain + arguments_in(name)}) {
      Word& least = alignments_.try_emplace({key, bytes_after(" Size:")}, alignment).first->second;
      least = std::min(least, alignment);
    }
  }
}

bool TypeReader::is_last_member(llvm::StructType* record, unsigned member) const {
  if (record->hasName() && tag_of(*record).starts_with("std::")) return false;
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
    known_[type] = read(composite->getBaseType());
    // An enumeration in a template may be no more than declared.
    if (known_[type] < 0 && size_in_bytes(*type) > 0)
      known_[type] = types_.add_integer(size_in_bytes(*type), true);
    if (program_.has_cpp && known_[type] >= 0) name(*type, known_[type]);
    return known_[type];
  }
  if (type->getTag() == dwarf::DW_TAG_unspecified_type) return known_[type] = add_pointer();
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
  if (type.getTag() == dwarf::DW_TAG_ptr_to_member_type) {
    const TypeId word = types_.add_integer(word_bytes, true);
    return size_in_bytes(type) > word_bytes ? types_.add_array(word, size_in_bytes(type)) : word;
  }
  if (is_pointer(type)) {
    pending_.emplace_back(add_pointer(), type.getBaseType());
    return pending_.back().first;
  }
  TypeId base = read(type.getBaseType());
  if (type.getTag() != dwarf::DW_TAG_typedef || base < 0) return base;
  if (const std::optional<int> bytes = state_bytes_of(type.getName());
      bytes && is_opaque(types_[base])) {
    const TypeId state = types_.add_integer(*bytes, true);
    base = types_.add({.kind = CType::Kind::record,
                       .size = types_[base].size,
                       .alignment = types_[base].alignment,
                       .fields = {{"lock", 0, state}}});
  }
  if (is_atomic(&type)) program_.atomic_names.insert(type.getName().str());
  name(type, base);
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
    record.has_virtual_base |= member != nullptr && member->isVirtual();

    if (member == nullptr || member->isStaticMember() || member->isVirtual() ||
        (member->getTag() != dwarf::DW_TAG_member && member->getTag() != dwarf::DW_TAG_inheritance))
      continue;
    if (member->isBitField())
      add_bit_field(record, *member, in_bit_fields);
    else
      add_field(record, *member);
    in_bit_fields = member->isBitField();
    asked_alignment = std::max<Word>(asked_alignment, member->getAlignInBytes());
  }
  record.alignment = std::max(natural_alignment(types_, record), asked_alignment);
  if (program_.has_cpp) std::ranges::stable_sort(record.fields, {}, &CType::Field::offset);
  // So `std::atomic<T>` is a T, `std::array` an array, and `std::unique_ptr` a pointer.
  if (is_in_standard_namespace(type) && record.fields.size() == 1 &&
      types_[record.fields[0].type].size == record.size) {
    records_.emplace(std::pair(qualified_name(type), record.size), -1);
    return record.fields[0].type;
  }
  const TypeId result = types_.add(std::move(record));
  name(type, result);
  return result;
}

/// A base class is a field without a name.
void TypeReader::add_field(CType& record, const llvm::DIDerivedType& member) {
  const TypeId type = read(member.getBaseType());
  if (type < 0) return;
  record.has_virtual_base |= types_[type].has_virtual_base;
  const bool is_record = types_[type].kind == CType::Kind::record;
  // An empty class may share its address with another member.
  if (is_record && types_[type].fields.empty() && program_.has_cpp) return;
  std::string name = member.getName().str();
  if (name.starts_with("_vptr$")) name = "vptr";
  if (name.empty() && !is_record) name = "base";
  record.fields.push_back(
      {std::move(name), Word(member.getOffsetInBits() / 8), type, is_atomic(member.getBaseType())});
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

void TypeReader::name(const llvm::DIType& declared, TypeId type) {
  if (declared.getName().empty()) return;
  const std::string whole = qualified_name(declared);
  const bool is_outermost = whole == declared.getName();
  const bool is_alias = llvm::isa<llvm::DIDerivedType>(declared);
  const auto offer = [&](const std::string& name) {
    TypeId& known = inner_names_.try_emplace(name, type).first->second;
    if (known != type) known = -1;
  };
  if (is_outermost && !lies_in_function(&declared) && !is_in_standard_namespace(declared)) {
    program_.type_names.emplace(whole, type);
  } else if (!is_in_standard_namespace(declared)) {
    offer(whole);
    // Every container has aliases such as `value_type`.
    if (!is_alias || !llvm::isa_and_nonnull<llvm::DIType>(declared.getScope()))
      offer(without_template_arguments(declared.getName()));
  }
  if (types_[type].kind != CType::Kind::record || (is_alias && !is_outermost)) return;
  records_.emplace(std::pair(whole, types_[type].size), type);
  if (const std::optional<Word> alignment = printed_alignment(declared, types_[type]))
    types_[type].alignment = *alignment;
}

std::optional<Word> TypeReader::printed_alignment(const llvm::DIType& declared,
                                                  const CType& record) const {
  const std::string name = name_in_layouts(declared);
  // Where the arguments are spelt otherwise, any class of this name and size may be the packed one.
  for (const std::string& key : {name + arguments_in(declared.getName()), name})
    if (const auto found = alignments_.find({key, record.size}); found != alignments_.end())
      return found->second;
  return std::nullopt;
}

/// Clang's name lacks the arguments of a template, so instances of one size are not told apart.
TypeId TypeReader::record_behind(llvm::Type* type) const {
  const auto* record = llvm::dyn_cast<llvm::StructType>(type);
  if (record == nullptr || !record->hasName() || !record->isSized()) return -1;
  const auto [first, end] =
      records_.equal_range({tag_of(*record), Word(layout_.getTypeAllocSize(type))});
  const bool is_unique = std::all_of(
      first, end, [first = first](const auto& each) { return each.second == first->second; });
  return first != end && is_unique ? first->second : -1;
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
  // A virtual table is an array in a struct of its own.
  if (program_.has_cpp && fields->isLiteral() && fields->getNumElements() == 1)
    return known_[type] = of_storage(fields->getElementType(0));
  CType record{CType::Kind::record, size, Word(layout_.getABITypeAlign(type).value())};
  for (unsigned index = 0; index < fields->getNumElements(); ++index) {
    const auto offset = Word(layout_.getStructLayout(fields)->getElementOffset(index));
    record.fields.push_back(
        {"at" + std::to_string(offset), offset, of_storage(fields->getElementType(index))});
  }
  return known_[type] = types_.add(std::move(record));
}

} // namespace handoff::c
