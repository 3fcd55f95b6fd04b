"""Telling a file's format from its first bytes, and unpacking it."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from pathlib import PurePosixPath
from typing import IO

from explorer.core.checks import InputError
from explorer.tables.limits import check_bytes
from explorer.tables.table import quoted

WORKBOOK, PARQUET, ARROW, STATA, ZIP, TEXT = "workbook", "Parquet", "Arrow", "Stata", "zip", "text"

_READ = {
    WORKBOOK: rb"\xd0\xcf\x11\xe0",
    ZIP: rb"PK(\x03\x04|\x05\x06)",
    PARQUET: rb"PAR1",
    ARROW: rb"ARROW1|FEA1|\xff\xff\xff\xff...\0",
    STATA: rb"<stata_dta>|[\x68\x69\x6c\x6e-\x73][\x01\x02]\x01[\0\x01]",
}
_SAVE, _UNPACK, _NO_TABLE = "save it as CSV or Parquet", "unpack it first", "give a table such as a CSV file"
_NOT_READ = {
    rb"\$FL[23]@": ("an SPSS file", _SAVE),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": ("a SAS file", _SAVE),
    rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]": ("an R data file", _SAVE),
    rb"\x80[\x02-\x05][\x95c}\](]": ("a Python pickle", _SAVE),
    rb"\x93NUMPY": ("a NumPy file", _SAVE),
    rb"MATLAB \d": ("a MATLAB file", _SAVE),
    rb"\x89HDF": ("an HDF5 file", _SAVE),
    rb"CDF[\x01\x02\x05]": ("a NetCDF file", _SAVE),
    rb"SQLite format 3": ("an SQLite database", _SAVE),
    rb".{8}DUCK.\0": ("a DuckDB database", _SAVE),
    rb"\0\x01\0\0Standard (Jet|ACE)": ("an Access database", _SAVE),
    rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f]...\0": ("a dBase file", _SAVE),
    rb"Obj\x01": ("an Avro file", _SAVE),
    rb"ORC[\0-\x08\x0b\x0e-\x1f\x80-\xff]|ORC\n[\0-\x08]|ORC.\0\0": ("an ORC file", _SAVE),
    rb"(?i:(\xef\xbb\xbf)?\s*<(!doctype html|html|table|head|meta)\b)": ("an HTML page", _SAVE),
    rb"(\xef\xbb\xbf)?\s*<\?xml": ("an XML file", _SAVE),
    rb"version https://git-lfs": ("a Git LFS pointer", "fetch the real file with `git lfs pull`"),
    rb"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb".{257}ustar(\x0000|  \0)": ("a tar archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb"\x04\x22\x4d\x18": ("compressed with LZ4", _UNPACK),
    rb"%PDF-": ("a PDF document", _NO_TABLE),
    rb"\{\\rtf": ("an RTF document", _NO_TABLE),
    rb"\x89PNG": ("a PNG picture", _NO_TABLE),
    rb"\xff\xd8\xff": ("a JPEG picture", _NO_TABLE),
    rb"GIF8[79]a": ("a GIF picture", _NO_TABLE),
}
_ZIPPED_NOT_READ = {
    r"word/document\.xml": ("a Word document", _NO_TABLE),
    r"ppt/presentation\.xml": ("a PowerPoint presentation", _NO_TABLE),
    r"Index/Document\.iwa": ("an Apple Numbers file", _SAVE),
    r".*\.npy": ("a NumPy file", _SAVE),
}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".xlsx", ".xls", ".xlsb", ".ods", ".parquet", ".json", ".jsonl", ".arff"}
_TABLE_SUFFIXES |= {".dta", ".arrow", ".feather", ".data", ".gz"}
_ABOUT = re.compile(r"(?i)read.?me|licen[cs]e|metadata|codebook|dictionary|datapackage|\.(names|md|pdf|html?|docx?)$")


def _refusal(what: str, advice: str) -> InputError:
    return InputError(f"The file is {what}, which Cutwise does not read, so {advice}.")


def format_of(stream: IO[bytes]) -> str:
    stream.seek(0)
    head = stream.read(512)
    stream.seek(0)
    kind = next((kind for kind, start in _READ.items() if re.match(start, head, re.DOTALL)), TEXT)
    if kind == ZIP:
        with zipfile.ZipFile(stream) as archive:
            names = archive.namelist()
        stream.seek(0)
        for pattern, refused in _ZIPPED_NOT_READ.items():
            if any(re.fullmatch(pattern, name) for name in names):
                raise _refusal(*refused)
        return WORKBOOK if any(name.startswith("xl/") or name == "content.xml" for name in names) else ZIP
    for start, refused in _NOT_READ.items():
        if kind == TEXT and re.match(start, head, re.DOTALL):
            raise _refusal(*refused)
    return kind


def decompressed(raw: IO[bytes], limited: bool) -> IO[bytes]:
    """What is inside gzip, bzip2 or xz; any other file as it is."""
    head = raw.read(10)
    if head.startswith(b"\x1f\x8b") and limited:
        size = raw.seek(-4, io.SEEK_END)
        stated = int.from_bytes(raw.read(4), "little")  # but for multiples of 4 GB; nonsense if the file is cut short
        check_bytes(stated if 100 * size < stated < 1040 * size else 0)
    raw.seek(0)
    openers = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]1AY&SY": bz2.open, rb"\xfd7zXZ\0": lzma.open}
    return next((opener(raw) for start, opener in openers.items() if re.match(start, head)), raw)  # type: ignore[operator]


def tables_in(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The members that may be tables, the largest first."""
    files = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in member.filename.split("/"))
    ]
    files = [member for member in files if not _ABOUT.search(PurePosixPath(member.filename).name)] or files
    files = [member for member in files if PurePosixPath(member.filename).suffix.lower() in _TABLE_SUFFIXES] or files
    return sorted(files, key=lambda member: -member.file_size)


def unzipped(stream: IO[bytes], wanted: str | None, limited: bool) -> tuple[IO[bytes], tuple[str, ...]]:
    """The table in a zip file, and notes. Of several, it is the one that is wanted, or else the largest."""
    archive = zipfile.ZipFile(stream)
    members = tables_in(archive)
    names = [member.filename for member in members]
    if not members:
        raise InputError("The zip file is empty.")
    if wanted and len(members) > 1:
        members = [member for member in members if wanted in (member.filename, PurePosixPath(member.filename).name)]
        if not members:
            raise InputError(f"The zip file has no table named “{wanted}”; it has {quoted(names)}.")
    member = members[0]
    if member.flag_bits & 1:
        raise InputError("The zip file is encrypted, so unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        raise InputError("The zip file is packed in a way that Cutwise does not read, so unpack it first.")
    if limited:
        check_bytes(member.file_size)
    note = f"Read {quoted([member.filename])}; the zip file has {quoted(names)}, so you can choose another (--sheet)."
    return archive.open(member), (note,) if len(names) > 1 else ()
