"""Input files: their names, and opening archives and XML without trusting them."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from instances.common import limits
from instances.common.errors import InputError
from instances.files.reading import FilePath, decode
from instances.importers.account import some
from instances.importers.inputs.words import fold

SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Source:
    """A file and, if the planner wrote `FILE#NAME`, one layer or sheet of it."""

    path: Path
    part: str | None = None

    @classmethod
    def named(cls, name: FilePath) -> Self:
        """The source that a name means. A file that has `#` in its own name comes first."""
        file, _, part = str(name).rpartition("#")
        if file and not Path(name).exists() and Path(file).is_file():
            return cls(Path(file), part)
        return cls(Path(name))

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def files(self) -> list[Path]:
        """The file and, if it is a Shapefile, the others that belong to it."""
        ends = [end for lower in SHAPEFILE[1:] for end in (lower, lower.upper())]
        beside = map(self.path.with_suffix, ends if self.suffix == ".shp" else ())
        return [self.path, *(path for path in beside if path.is_file())]

    def __str__(self) -> str:
        return str(self.path) if self.part is None else f"{self.path}#{self.part}"

    def chosen(self, parts: Sequence[str]) -> list[str]:
        """The layer or sheet that was named, or all of them."""
        if self.part is None:
            return list(parts)
        if found := [part for part in parts if part.casefold() == self.part.casefold()]:
            return found[:1]
        raise InputError(f'{self.path}: has no layer or sheet "{self.part}", only {some(parts)}')

    def pick(self, parts: Sequence[str], what: str, usual: str) -> str:
        """The only candidate, or the only one whose name matches the pattern `usual`."""
        named = [part for part in parts if re.search(usual, fold(part))]
        exact = [part for part in parts if re.fullmatch(f"({usual})s?", fold(part))]
        for candidates in (parts, exact, named):
            if len(candidates) == 1:
                return candidates[0]
        raise InputError(
            f"{self}: {some(parts)} could each hold the {what}; "
            f'choose one, as in "{self.path.name}#{parts[0]}"'
        )


def missing_extra(source: object, package: str) -> InputError:
    """The error for a reader that is not installed."""
    return InputError(
        f"{source}: reading this format needs {package}; "
        'run pip install ".[gis]" in a clone of gotplan'
    )


def unzipped(data: bytes, source: object, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The wanted members of an archive. Their names are only labels, never paths."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            limits.require_within(size, limits.UNPACKED_BYTES, "unpacked bytes", source)
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise ValueError("it is not compressed with Deflate")
            # Reading a stated number of bytes bounds memory even if the stated size is a lie.
            return {
                member.filename: archive.open(member).read(member.file_size + 1)
                for member in members
                if wanted(member.filename.lower()) and "__MACOSX/" not in member.filename
            }
    except InputError:
        raise
    except _BROKEN_ZIP as error:
        raise InputError(f"{source}: cannot be read as a zip archive: {error}") from None


def parse_xml(data: bytes, source: object) -> Element:
    """An XML document without namespaces on its tags. Entities are refused."""
    declared = _DECLARATION.match(data)
    try:
        text = decode(data, source, declared[1].decode() if declared else None).lstrip()
        # Exporters often use this prefix without declaring it.
        root: Element = ElementTree.fromstring(text.replace(" xsi:schemaLocation=", " schema="))
    except DefusedXmlException:
        raise InputError(f"{source}: declares XML entities, which are not allowed") from None
    except (ParseError, LookupError, UnicodeError) as error:
        raise InputError(f"{source}: not valid XML: {error}") from None
    level, depth = [root], 0
    while level:
        depth += 1
        limits.require_within(depth, limits.NESTING, "levels of nesting", source)
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    return root
