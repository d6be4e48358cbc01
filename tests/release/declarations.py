"""What a build's public headers declare, as the compiler lays it out.

A probe includes the headers and points at each exported symbol, and its debugging information is
read back. Tools that compare two libraries, such as abidiff, do not know who allocates a struct,
and that decides how it may grow.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from builds import succeed
from elftools.elf.elffile import ELFFile


class Field(NamedTuple):
    name: str
    type: str
    offset: int
    size: int


class Struct(NamedTuple):
    size: int
    fields: list[Field]

    @property
    def is_callers(self):
        """The structs that a caller allocates are those that start with their size."""
        return self.fields[0].name == "size"

    @property
    def padding(self):
        used = {at for f in self.fields for at in range(f.offset, f.offset + f.size)}
        return sorted(set(range(self.size)) - used)


@dataclass
class Declarations:
    symbols: dict[str, str] = field(default_factory=dict)
    typedefs: dict[str, str] = field(default_factory=dict)
    constants: dict[str, int] = field(default_factory=dict)
    structs: dict[str, Struct] = field(default_factory=dict)


def _value(entry, attribute, default=None):
    found = entry.attributes.get(f"DW_AT_{attribute}")
    return default if found is None else found.value


def _name(entry):
    return _value(entry, "name", b"").decode()


def _type_of(entry):
    return entry.get_DIE_from_attribute("DW_AT_type") if _value(entry, "type") else None


def _kind(entry):
    return entry.tag.removeprefix("DW_TAG_").removesuffix("_type")


def _spell(entry):
    """A type in words, with typedefs resolved."""
    if entry is None:
        return "void"
    match kind := _kind(entry):
        case "typedef":
            return _spell(_type_of(entry))
        case "base":
            return _name(entry)
        case "structure" | "union" | "enumeration":
            return f"{kind} {_name(entry)}"
        case "subroutine":
            parameters = ", ".join(_spell(_type_of(child)) for child in entry.iter_children())
            return f"function({parameters}) -> {_spell(_type_of(entry))}"
        case _:
            return f"{kind} {_spell(_type_of(entry))}"


def _size(entry):
    size = _value(entry, "byte_size") or _size(_type_of(entry))
    if _kind(entry) == "array":
        for dimension in entry.iter_children():
            size *= _value(dimension, "upper_bound", -1) + 1
    return size


def _field(member):
    offset = _value(member, "data_member_location", _value(member, "data_bit_offset", 0) // 8)
    return Field(_name(member), _spell(_type_of(member)), offset, _size(_type_of(member)))


def _compile_probe(build, folder):
    listing = succeed("nm", "--dynamic", "--defined-only", "--just-symbols", build.library)
    # The compiler also exports the locks of OpenMP's critical sections, which are no interface.
    names = [name for name in listing.stdout.split() if name.startswith("ndfa_")]
    lines = ["#include <ndfa/ndfa.h>", *(f"__typeof__({name}) *probe_{name};" for name in names)]
    (folder / "probe.c").write_text("\n".join(lines) + "\n")
    flags = ["-g", "-fno-eliminate-unused-debug-types", "-shared", f"-I{build.source}/include"]
    succeed("gcc", *flags, "probe.c", "-o", "probe.so", cwd=folder)
    return folder / "probe.so"


def _add(found, entry):
    kind, name = _kind(entry), _name(entry)
    if kind == "variable" and name.startswith("probe_"):
        found.symbols[name.removeprefix("probe_")] = _spell(_type_of(_type_of(entry)))
    elif kind == "typedef" and name.startswith("ndfa_"):
        found.typedefs[name] = _spell(entry)
    elif kind == "enumeration":
        for child in entry.iter_children():
            if _name(child).startswith("NDFA_"):
                found.constants[_name(child)] = _value(child, "const_value")
    elif kind == "structure" and name.startswith("ndfa_") and entry.has_children:
        found.structs[name] = Struct(_size(entry), list(map(_field, entry.iter_children())))


def read_declarations(build, folder):
    found = Declarations()
    with _compile_probe(build, folder).open("rb") as file:
        for unit in ELFFile(file).get_dwarf_info().iter_CUs():
            for entry in unit.get_top_DIE().iter_children():
                _add(found, entry)
    assert found.symbols and found.typedefs and found.constants and found.structs
    return found
