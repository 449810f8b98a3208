"""Folders, and file names made from users' names."""

import hashlib
import re
from pathlib import Path

from instances.common.errors import InputError
from instances.files.writing import FORMATS

_LONGEST_NAME = 50  # characters, of up to four bytes each


def digest(text: str) -> str:
    """A fingerprint by which to notice that a text has changed."""
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def file_name(name: str) -> str:
    """`name` if every system takes it for a file, else a likeness that no other name shares."""
    plain = re.sub(r"[^\w.-]+", "_", name)[:_LONGEST_NAME].strip(".")
    return name if plain == name else f"{plain}-{digest(name)[:8]}"


def make_output_folder(folder: Path) -> None:
    """`make_folder` for a name that the user gave, who may have meant a file."""
    if folder.suffix.lower() in FORMATS and not folder.exists():
        raise InputError(f"{folder}: is named like a file, but several are written; name a folder")
    make_folder(folder)


def make_folder(folder: Path) -> None:
    """Create a folder, with its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{folder}: is a file; give a folder's name") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be created: {error.strerror}") from None
